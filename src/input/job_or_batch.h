/* Reads a request body that holds jobs: one job as JSON or as a form, or a batch as a JSON array or
 * CSV. The content decides which. The jobs come out one at a time, as JSON objects. */
#ifndef INPUT_JOB_OR_BATCH_H
#define INPUT_JOB_OR_BATCH_H

#include <cjson/cJSON.h>

#include "base/errors.h"
#include "input/csv_table.h"

enum {
    BUNDLE_JOBS_MAX = 1000
};

enum bundle_kind {
    BUNDLE_JSON,
    BUNDLE_FORM,
    BUNDLE_ARRAY,
    BUNDLE_CSV,
};

/* The jobs in one request's body. A zeroed struct has none. bundle_free() releases it. */
struct bundle {
    enum bundle_kind kind;
    size_t count; /* the number of jobs; counting stops at BUNDLE_JOBS_MAX + 1 */

    /* Only job_or_batch.c uses the members below. */
    struct buf text;
    char *next;
    struct table *table;
    char *column_kinds;
};

/* Takes ownership of the body and counts its jobs. False, with an error, if it is unreadable. */
bool bundle_open(struct buf *body, struct bundle *bundle, struct errors *errors);
void bundle_free(struct bundle *bundle);

static inline bool bundle_is_batch(const struct bundle *bundle)
{
    return bundle->kind >= BUNDLE_ARRAY;
}

/* Returns the next job, which the caller deletes; errors may have been added for parts of it.
 * Returns NULL, with an error, if the job cannot be read at all. */
cJSON *bundle_next(struct bundle *bundle, struct errors *errors);

#endif
