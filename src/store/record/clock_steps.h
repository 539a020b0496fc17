/* Tells time that has passed from a clock that has been set.
 * Private to src/store.
 *
 * The store holds the last reading of the wall clock and of the machine's uptime. Whatever the
 * first has gained on the second since is a step, and db->clock_steps is the sum of them all. So
 * "time - clock_steps" runs on evenly whatever the clock does, and an age by it is never too high.
 */
#ifndef STORE_RECORD_CLOCK_STEPS_H
#define STORE_RECORD_CLOCK_STEPS_H

#include "store/db/db.h"

/* At the start of each writing transaction. Deadlines move with a step, and so keep their length.
 */
void clock_steps_check(struct db *db);

/* In its place, for the first one after a start. Nothing proves how long the daemon was stopped, so
 * only a stop that is short beside the retention adds to any age. */
void clock_steps_resume(struct db *db, int retain_days);

#endif
