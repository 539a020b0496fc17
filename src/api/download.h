/* An export as an answer. A report writes it at its own pace, and the client reads it at another.
 */
#ifndef API_DOWNLOAD_H
#define API_DOWNLOAD_H

#include "api/context.h"
#include "report/export.h"

struct download_kind {
    size_t size;               /* of its struct, which starts with a struct export */
    void (*release)(void *);   /* frees what that holds beside the export; may be NULL */
    enum report_length length; /* as JSON */
};

/* Makes the request's state, and gives the zeroed struct. The kind is static. */
void *download_begin(struct request *request, const struct download_kind *kind);

/* Refuses the request if it has errors, and else starts the report. file_name is for CSV and XLSX,
 * without their ending. */
void download_start(struct request *request, struct task task, const char *file_name);

/* Takes over the body for a report. False, with the request refused, if too many wait already. Its
 * bytes count until the request ends. */
bool download_take_body(struct request *request, struct buf *body);

#endif
