/* Several jobs in one request, to be submitted or previewed. Each batch waits for its turn, is read
 * and planned on the thread "batches", and then goes to the store. */
#ifndef API_BATCH_REQUEST_H
#define API_BATCH_REQUEST_H

#include "api/context.h"
#include "input/bundle.h"

/* Takes over the bundle, and leaves it empty. */
void batch_request_start(struct request *request, struct bundle *bundle, bool is_preview);

#endif
