/* Pallets, and contents of any kind, as JSON. The caller owns what is returned. */
#ifndef REPORT_PALLET_JSON_H
#define REPORT_PALLET_JSON_H

#include <cjson/cJSON.h>

#include "report/export.h"
#include "store/ops/pallet_actions.h"

/* Ends an answer that is open in an array: with the rows, the object's members, and the sums.
 * Deletes the object. */
void pallet_json_write_contents(cJSON *object, const struct contents *contents,
                                struct spool *spool);

cJSON *pallet_json_view(const struct pallet_load *load);

/* A page of pallets, newest first. */
struct pallet_list {
    struct export export;
    int state; /* or -1 for any */
    int limit;
    struct list_cursor after;
};

/* A report on a struct pallet_list. */
void pallet_json_write_list(struct db *db, void *data);

#endif
