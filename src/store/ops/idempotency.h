/* Makes sure that a request which makes a label runs only once for each Idempotency-Key.
 *
 * The key is committed together with the request's result, and is pruned with that job. New jobs do
 * not use this module, since their key becomes their id; see submit.h. */
#ifndef STORE_OPS_IDEMPOTENCY_H
#define STORE_OPS_IDEMPOTENCY_H

#include "store/db/work.h"
#include "store/query/lookup.h"

/* A request with its key. Free it with idempotency_free(). */
struct idempotency {
    struct buf key; /* empty if the request has none */
    /* The request, described as text. Two requests are the same if their texts are equal, so the
     * wording is part of the stored format. */
    struct buf request;
    struct lookup *lookup; /* gets the verdict and the job, for a new request or a repeat */
    struct task task;      /* carries the request out; empty for a request that has errors */
    struct task on_repeat; /* optional; reads what a repeat's answer needs besides the job */
};

/* Runs the request's task, and stores its key. Writes nothing for a repeat (VERDICT_REPEATED), for
 * a key that another request has used (VERDICT_CONFLICT), or without a task (VERDICT_INVALID). */
DECLARE_TASK(idempotency_run, const struct idempotency);

void idempotency_free(struct idempotency *idempotency);

#endif
