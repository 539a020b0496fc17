/* Pallets, and the contents of a pallet or an inventory, as JSON. The caller frees results. */
#ifndef REPORT_PALLET_JSON_H
#define REPORT_PALLET_JSON_H

#include <cjson/cJSON.h>

#include "report/export.h"
#include "store/db/work.h"
#include "store/ops/pallet_actions.h"

/* Closes the JSON array that is open in the spool, then ends the answer with the rows of
 * `contents`, the members of `object`, and the sums of those rows. Frees `object`. */
void pallet_json_write_contents(cJSON *object, const struct contents *contents,
                                struct spool *spool);

cJSON *pallet_json_view(const struct pallet_load *load);

/* A request for one page of the list of pallets, newest first. */
struct pallet_list {
    struct export export;
    int state; /* an enum pallet_state, or -1 for any */
    int limit;
    struct list_cursor after;
};

/* Writes up to `limit` pallets as JSON, with the cursor of the next page. */
DECLARE_TASK(pallet_json_write_list, struct pallet_list);

#endif
