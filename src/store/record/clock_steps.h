/* Detects when the wall clock is set, so that ages and deadlines follow the time that has passed.
 *
 * The store holds the last readings of the wall clock and of the machine's uptime. Any difference
 * in how far they have moved since is a step, and db->clock_steps is the sum of all steps. So an
 * age computed from `time - clock_steps` is never too high. Private to src/store. */
#ifndef STORE_RECORD_CLOCK_STEPS_H
#define STORE_RECORD_CLOCK_STEPS_H

#include "store/db/db.h"

/* Records any jump of the clock, and shifts deadlines by it. Start write transactions with it. */
void clock_steps_check(struct db *db);

/* Replaces clock_steps_check() in the first transaction after a start. Downtime cannot be verified,
 * so it adds to the age of records only if it is much shorter than retain_days. */
void clock_steps_resume(struct db *db, int retain_days);

#endif
