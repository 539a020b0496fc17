/* A request's trip to the store and back. */
#ifndef API_STORE_CALL_H
#define API_STORE_CALL_H

#include "api/call.h"
#include "store/query/lookup.h"

typedef void store_call_done(struct request *request);

/* Has the store run the task on the data, then calls done. If the store fails, the request is
 * refused instead; or, where its answer has begun, that is broken off. */
void store_call_write(struct request *request, struct task task, store_call_done *done);
void store_call_read(struct request *request, struct task task, store_call_done *done);
void store_call_search(struct request *request, struct task task, store_call_done *done);
void store_call_report(struct request *request, struct task task, store_call_done *done);

/* The same by store_submit(). */
void store_call_submit(struct request *request, struct submission *submission,
                       store_call_done *done);

/* store_call_write() for a task that makes that many labels. */
void store_call_write_labels(struct request *request, int labels, struct task task,
                             store_call_done *done);

/* The same for one that keeps up to that many from printing, and so must not wait long. */
void store_call_stop_labels(struct request *request, int labels, struct task task,
                            store_call_done *done);

/* store_call_read() for a request that has an answer already: if the store fails, it calls failed.
 */
void store_call_refresh(struct request *request, struct task task, store_call_done *done,
                        store_call_done *failed);

/* If the verdict is a refusal, replies with the request's errors, and gives true. */
bool store_call_refuse(struct request *request, enum verdict verdict);

#endif
