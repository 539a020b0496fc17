/* Plans a stored job again, from its stored layout, so that its labels can be made and drawn as
 * they were accepted. Planning parses a template and shapes text: too slow for the writer. */
#ifndef STORE_QUERY_STORED_PLAN_H
#define STORE_QUERY_STORED_PLAN_H

#include "label/label.h"
#include "label/planner.h"
#include "store/record/labels.h"

/* Returns a plan that borrows the job's spec; the caller calls planner_free(). `layout` is the
 * source of the job's template, or NULL if it has none. The plan's printer is the job's. */
struct plan *stored_plan_make(struct site *site, const struct job_record *job, const char *layout,
                              int dpi);

/* Reads the job's layout, and plans it for the dpi of `printer`; if that is NULL, for the job's. */
struct plan *stored_plan_read(struct db *db, struct site *site, const struct job_record *job,
                              const struct printer_config *printer);

/* Builds a stored label with its recorded EPC. Returns false if the template is gone or the label
 * does not fit it. Call label_free() whatever the result. */
bool stored_plan_build_label(const struct plan *plan, const struct label_record *record,
                             struct label *label);

/* Returns why the plan's printer cannot print the label now; or NULL, with `symbols` filled in. */
const struct code_message *stored_plan_find_obstacle(const struct job_record *job,
                                                     const struct plan *plan,
                                                     const struct label_record *record,
                                                     struct symbol_list *symbols);

/* Returns false, with an error for `field`, if stored_plan_find_obstacle() finds an obstacle. */
bool stored_plan_check(const struct job_record *job, const struct plan *plan,
                       const struct label_record *record, const char *field, struct errors *errors);

/* Adds the error for a job that its plan cannot draw, and returns false. */
bool stored_plan_refuse_drawing(const struct job_record *job, const struct plan *plan,
                                struct errors *errors);

#endif
