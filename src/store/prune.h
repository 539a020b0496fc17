/* Removes old history. Identities and counters stay for ever. */
#ifndef STORE_PRUNE_H
#define STORE_PRUNE_H

#include "store/db.h"

/* Removes a few milliseconds' worth of the jobs and actions from before that time, but no job
 * with a label still in a queue. Returns whether more may be left. */
bool prune_some(struct db *db, int64_t before);

#endif
