/* A body that holds jobs, told apart by its content: one as JSON or as a form, or a batch of them
 * as a JSON array or CSV. Each job comes out as a JSON object, one at a time. */
#ifndef INPUT_BUNDLE_H
#define INPUT_BUNDLE_H

#include <cjson/cJSON.h>

#include "base/errors.h"
#include "input/table.h"

enum {
    BUNDLE_JOBS_MAX = 1000
};

enum bundle_kind {
    BUNDLE_JSON,
    BUNDLE_FORM,
    BUNDLE_ARRAY,
    BUNDLE_CSV,
};

/* A zeroed struct is an empty one; its owner calls bundle_free(). */
struct bundle {
    enum bundle_kind kind;
    size_t count; /* of its jobs, up to one more than the most */

    /* bundle.c's own. */
    struct buf text;
    char *next;
    struct table *table;
    char *column_kinds;
};

/* Takes over the body, and counts its jobs. False, with an error, if it is none of the four. */
bool bundle_open(struct buf *body, struct bundle *bundle, struct errors *errors);
void bundle_free(struct bundle *bundle);

static inline bool bundle_is_batch(const struct bundle *bundle)
{
    return bundle->kind >= BUNDLE_ARRAY;
}

/* The next of its jobs, which the caller deletes; it may come with errors. NULL, with an error, if
 * that one cannot be read at all. */
cJSON *bundle_next(struct bundle *bundle, struct errors *errors);

#endif
