/* A request's trip to the store and back. */
#ifndef API_ERRAND_H
#define API_ERRAND_H

#include "api/call.h"
#include "store/lookup.h"

typedef void errand_return(struct request *request);

/* Has the store run the task on the data, then calls done. If the store fails, the request is
 * refused instead; or, where its answer has begun, that is broken off. */
void errand_write(struct request *request, store_task *task, void *data, errand_return *done);
void errand_read(struct request *request, store_task *task, void *data, errand_return *done);
void errand_search(struct request *request, store_task *task, void *data, errand_return *done);
void errand_study(struct request *request, store_task *task, void *data, errand_return *done);

/* errand_write() for a task that makes that many labels. */
void errand_write_labels(struct request *request, int labels, store_task *task, void *data,
                         errand_return *done);

/* The same for one that keeps up to that many from printing, and so must not wait long. */
void errand_stop_labels(struct request *request, int labels, store_task *task, void *data,
                        errand_return *done);

/* errand_read() for a request that has an answer already: if the store fails, it calls failed. */
void errand_refresh(struct request *request, store_task *task, void *data, errand_return *done,
                    errand_return *failed);

/* If the verdict is a refusal, replies with the request's errors, and gives true. */
bool errand_refuse(struct request *request, enum verdict verdict);

#endif
