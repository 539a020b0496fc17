/* A request's trip to the store and back. */
#ifndef API_STORE_CALL_H
#define API_STORE_CALL_H

#include "api/context.h"
#include "store/store.h"

typedef void store_call_done(struct request *request);

/* Each has the store run the task, as the function of that name in store.h does, and then calls
 * done. If the store fails, the request is refused instead, or an answer that has begun is broken
 * off. Of the work, store_call_write() needs the task, and whatever else applies before `done`. */
void store_call_write(struct request *request, struct store_work work, store_call_done *done);
void store_call_submit(struct request *request, struct submission *submission,
                       store_call_done *done);
void store_call_read(struct request *request, struct task task, store_call_done *done);
void store_call_search(struct request *request, struct task task, store_call_done *done);
void store_call_report(struct request *request, struct task task, store_call_done *done);

/* store_call_read() for a request that has an answer already: if the store fails, it calls failed.
 */
void store_call_refresh(struct request *request, struct task task, store_call_done *done,
                        store_call_done *failed);

/* If the verdict is a refusal, replies with the request's errors, and returns true. */
bool store_call_refuse(struct request *request, enum verdict verdict);

#endif
