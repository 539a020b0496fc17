/* What the routes that answer with one job share: ?format=, ?wait= and ?label=, the header
 * Idempotency-Key, the wait for the job's end, and new jobs' log lines. Private to src/api. */
#ifndef API_JOB_REPLY_AND_WAIT_H
#define API_JOB_REPLY_AND_WAIT_H

#include "api/job_output.h"
#include "api/store_call.h"
#include "store/ops/idempotency.h"

/* The state of a request that answers with one job. It must come first in a route's own state. */
struct job_reply {
    struct lookup lookup;
    struct job_output output;
    struct waiter waiter;
    struct idempotency idempotency;
    void (*release)(void *state); /* if set, frees what the rest of the route's state holds */
    /* If set, this callback replies in place of job_output_send(). */
    void (*custom_reply)(struct request *request, const struct lookup *lookup);
};

/* Creates and returns the request's state: `size` zeroed bytes. `seconds` is the default of ?wait=.
 * Returns NULL, having replied, if a query parameter is bad or PNG is not available. */
void *job_reply_begin(struct request *request, size_t size, unsigned status, int seconds);

/* Like store_call_write(), but the task runs only once for an Idempotency-Key. The caller must have
 * described the request in idempotency.request. A request with errors gets VERDICT_INVALID, unless
 * it repeats one that was carried out. */
void job_reply_write_once(struct request *request, struct store_work work, store_call_done *done);

/* Call this when a task has filled the lookup. Replies with a refusal at once; otherwise with the
 * job, when it has ended or is held, or ?wait= has run out. */
void job_reply_finish(struct request *request);

/* Logs that a job was refused, with the first of the request's errors. `job` may be NULL. */
void job_reply_log_refusal(const struct request *request, const struct job *job);

/* Logs the warnings of a job that has just been accepted, and counts them for /metrics. */
void job_reply_log_warnings(const struct request *request, const struct job_record *job);

#endif
