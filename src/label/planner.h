/* Turns a job into a plan. All validation happens here, and nothing is used up. */
#ifndef LABEL_PLANNER_H
#define LABEL_PLANNER_H

#include "label/plan.h"

/* An empty plan. It takes a reference to the site; the job must outlive it. */
struct plan *planner_new(struct site *site, const struct job *job);
void planner_free(struct plan *plan);

/* NULL for ""; or, with an error in that field, if the config has none of that name. */
const struct printer_config *planner_find_printer(const struct config *config, const char *name,
                                                  const char *field, struct errors *errors);

/* Checks a new job, adding every error to those that reading it gave; false if there is any.
 * On success specimen, unless NULL, holds the ZPL of a label with an identity that is never issued.
 */
bool planner_check(struct plan *plan, struct errors *errors, struct buf *specimen);

/* Adds as errors the warnings that the config refuses. False if there is any error. */
bool planner_refuse_warnings(const struct config *config, const struct errors *warnings,
                             struct errors *errors);

/* Plans a stored job again, with its stored setup and the source of its template; or, with source
 * NULL, the site's template of that name. If that does not hold the job, plan->template is NULL
 * and a warning says why. The plan has no printer until its owner sets one. */
void planner_restore(struct plan *plan, const struct job_setup *setup, const char *source);

#endif
