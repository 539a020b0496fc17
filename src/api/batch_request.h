/* Submits or previews several jobs in one request. Each batch waits in a queue, is parsed and
 * planned on the thread `batches`, and then goes to the store. Private to src/api. */
#ifndef API_BATCH_REQUEST_H
#define API_BATCH_REQUEST_H

#include "api/context.h"
#include "input/job_or_batch.h"

/* Takes over the request, and replies to it. Takes the bundle's contents, leaving it empty. */
void batch_request_start(struct request *request, struct bundle *bundle, bool is_preview);

#endif
