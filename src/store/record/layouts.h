/* The table of layouts: the source of each template that a job has used. It is never pruned.
 *
 * A job of format 1 has layout 0 if its template was gone at the upgrade. It then uses the site's
 * template of that name, and stores the one that it first prints with. Private to src/store. */
#ifndef STORE_RECORD_LAYOUTS_H
#define STORE_RECORD_LAYOUTS_H

#include "layout/template.h"

struct db;

/* Stores the template's source if it is new, and returns its key; 0 if template is NULL. */
int64_t layouts_keep(struct db *db, const struct template *template);

/* Copies the layout with that key to the empty `source`; source->data stays NULL if none. */
void layouts_read(struct db *db, int64_t key, struct buf *source);

#endif
