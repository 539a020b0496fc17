/* Removes old history. Identities, counters and layouts stay for ever.
 * Private to src/store. */
#ifndef STORE_OPS_PRUNE_H
#define STORE_OPS_PRUNE_H

#include "store/db/db.h"

/* Start with a zeroed one. */
struct pruning {
    /* The last job looked at. */
    int64_t created;
    int64_t key;
    int64_t removed; /* jobs, counted up */
};

/* Removes a few milliseconds' worth of what is older than that, both by the clock and by the time
 * that has really passed. A job's age counts from its end. Returns whether to go on soon. */
bool prune_some(struct db *db, int retain_days, struct pruning *pruning);

#endif
