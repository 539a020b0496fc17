/* Carries out a request that makes a label only once for each Idempotency-Key.
 *
 * A key is committed with what its request has made, and is pruned with that job. A new job does
 * not come here, since its key is its id: see submit.h. */
#ifndef STORE_OPS_IDEMPOTENCY_H
#define STORE_OPS_IDEMPOTENCY_H

#include "store/db/work.h"
#include "store/query/lookup.h"

/* Its owner calls idempotency_free(). */
struct idempotency {
    struct buf key; /* empty if the request has none */
    /* What is asked, in words. Two requests are the same when these are equal, so their wording is
     * part of the stored format. */
    struct buf request;
    struct lookup *lookup; /* gets the verdict and the job, from the task or from the record */
    struct task task;      /* carries the request out; empty for a request that has errors */
    struct task on_repeat; /* if set, reads the rest of a repeat's answer, after the lookup's job */
};

/* A repeat gets VERDICT_REPEATED, and a key of another request
 * VERDICT_CONFLICT. Any other request goes to its task; with none it gets VERDICT_INVALID, and
 * nothing is written. */
DECLARE_TASK(idempotency_run, const struct idempotency);

void idempotency_free(struct idempotency *idempotency);

#endif
