/* Turns a job into a plan. All validation happens here, and nothing is used up. */
#ifndef LABEL_PLANNER_H
#define LABEL_PLANNER_H

#include "label/plan.h"

/* An empty plan, whose job the caller fills. It takes a reference to the site. */
struct plan *planner_new(struct site *site);
void planner_free(struct plan *plan);

/* Checks a new job, adding every fault to those that reading it gave; false if there is any.
 * On success specimen, unless NULL, holds the ZPL of a label with an identity that is never issued.
 */
bool planner_check(struct plan *plan, struct faults *faults, struct buf *specimen);

/* Plans a stored job again, with its stored setup. If its template is gone or no longer holds
 * it, plan->template is NULL and a warning says why. */
void planner_restore(struct plan *plan);

#endif
