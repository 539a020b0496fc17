/* Pallets, and contents of any kind, as JSON. The caller owns what is returned. */
#ifndef REPORT_LOADS_H
#define REPORT_LOADS_H

#include <cjson/cJSON.h>

#include "report/export.h"
#include "store/stacking.h"

/* Ends an answer that is open in an array: with the rows, the object's members, and the sums.
 * Deletes the object. */
void loads_write_contents(cJSON *object, const struct contents *contents, struct spool *spool);

cJSON *loads_view_pallet(const struct pallet_load *load);

/* A page of pallets, newest first. */
struct pallet_list {
    struct export export;
    int state; /* or -1 for any */
    int limit;
    struct search_cursor after;
};

/* A report on a struct pallet_list. */
void loads_write_list(struct db *db, void *data);

#endif
