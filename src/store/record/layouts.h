/* The templates that jobs were accepted under. Each source is stored once, and never removed.
 *
 * A job of format 1 has none (its layout is 0) if its template was gone at the upgrade. It then
 * follows the site's template of that name, and keeps the one that it first prints with. */
#ifndef STORE_RECORD_LAYOUTS_H
#define STORE_RECORD_LAYOUTS_H

#include "store/record/records.h"

/* The key of the template's source, which is stored if it is new; 0 for no template. */
int64_t layouts_keep(struct db *db, const struct template *template);

/* Gives a stored job its plan, so that labels can be made and drawn as it was accepted. */
void layouts_plan(struct db *db, struct site *site, struct job_record *job);

/* The same for that printer of the site, at its resolution. */
void layouts_plan_for(struct db *db, struct site *site, struct job_record *job,
                      const struct printer_config *printer);

/* Why the plan's printer, as it is set today, cannot print the label; or NULL, with its symbols. */
const struct explained *layouts_find_obstacle(const struct job_record *job,
                                              const struct label_record *record,
                                              struct symbol_list *symbols);

/* The same as an error in that field; true if there is none. */
bool layouts_check(const struct job_record *job, const struct label_record *record,
                   const char *field, struct errors *errors);

#endif
