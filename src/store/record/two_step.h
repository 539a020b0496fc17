/* The two-step process of the guideline's section 8.1: a carton's Sequence should be finished once.
 * Private to src/store. */
#ifndef STORE_RECORD_TWO_STEP_H
#define STORE_RECORD_TWO_STEP_H

#include "store/record/labels.h"

/* Each is for a planned job, and does nothing unless that is a step two. */

/* Adds a warning if another job has finished that Sequence. */
void two_step_check(struct db *db, const struct plan *plan, struct errors *warnings);

/* Notes that this stored job has. */
void two_step_note(struct db *db, const struct job_record *job, const struct plan *plan);

#endif
