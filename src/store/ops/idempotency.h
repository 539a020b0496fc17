/* Makes sure that a request which makes a label runs only once for each Idempotency-Key.
 *
 * The key is committed together with the request's result, and is pruned with that job. New jobs do
 * not use this module, since their key becomes their id; see submit.h. */
#ifndef STORE_OPS_IDEMPOTENCY_H
#define STORE_OPS_IDEMPOTENCY_H

#include "store/db/work.h"
#include "store/query/lookup.h"

/* An HTTP request with its Idempotency-Key. Free it with idempotency_free(). */
struct idempotency {
    struct buf key; /* the value of the Idempotency-Key header; empty if there is none */
    /* The request, described as text. Two requests are the same if their texts are equal, so the
     * wording is part of the stored format. */
    struct buf request;
    struct lookup *lookup; /* gets the verdict and the job, for a new request or a repeat */
    struct task task;      /* does what was asked; zeroed if the request has errors */
    struct task on_repeat; /* optional; for a repeated request, reads the rest of the answer */
};

/* Runs `task`, and stores the Idempotency-Key. Writes nothing for a repeat (VERDICT_REPEATED), for
 * a key that another request has used (VERDICT_CONFLICT), or without a task (VERDICT_INVALID). */
DECLARE_TASK(idempotency_run, const struct idempotency);

void idempotency_free(struct idempotency *idempotency);

#endif
