/* Detects a carton that gets its step two twice (the two-step process, guideline section 8.1). Both
 * functions do nothing unless the planned job is a step two. Private to src/store. */
#ifndef STORE_RECORD_REPEATED_STEP_TWO_H
#define STORE_RECORD_REPEATED_STEP_TWO_H

#include "store/record/labels.h"

/* Adds a warning if another job has done step two for the planned job's Sequence. */
void repeated_step_two_check(struct db *db, const struct plan *plan, struct errors *warnings);

/* Records that this job has done step two for its Sequence. */
void repeated_step_two_note(struct db *db, const struct job_record *job, const struct plan *plan);

#endif
