/* What the routes that answer with one job share: the parameters format, wait and label, the
 * header Idempotency-Key, and the wait for the job's end. */
#ifndef API_JOB_REPLY_H
#define API_JOB_REPLY_H

#include "api/job_output.h"
#include "api/store_call.h"
#include "store/ops/idempotency.h"

/* The first member of its request's state. */
struct job_reply {
    struct lookup lookup;
    struct job_output output;
    struct waiter waiter;
    struct idempotency idempotency;
    void (*release)(void *state); /* frees what the rest of the state holds, if it is set */
    /* Replies in place of the body, if it is set. */
    void (*custom_reply)(struct request *request, const struct lookup *lookup);
};

/* Makes the request's state, zeroed and of that size. Unless ?wait= says otherwise, the reply will
 * wait for that many seconds. NULL, with the request refused, if a query parameter is bad or
 * asks for what cannot be given. */
void *job_reply_begin(struct request *request, size_t size, unsigned status, int seconds);

/* store_call_write() for a task that makes a label, and that must run only once for an
 * Idempotency-Key. The caller has put the request into words in idempotency.request. A request that
 * has errors is refused, unless it has been carried out before. */
void job_reply_write_once(struct request *request, struct store_work work, store_call_done *done);

/* For when a task has filled the lookup: replies by its verdict, once the job has ended or is held,
 * or the time is up. */
void job_reply_finish(struct request *request);

/* Logs the first of the request's errors. job may be NULL. */
void job_reply_log_refusal(const struct request *request, const struct job *job);

/* Logs and counts those of a job that has just been accepted. */
void job_reply_log_warnings(const struct request *request, const struct job_record *job);

#endif
