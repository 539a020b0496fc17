/* Closes a pallet: in one transaction it gets its SSCC, its label and its list of cases. */
#ifndef STORE_OPS_CLOSING_H
#define STORE_OPS_CLOSING_H

#include <cjson/cJSON.h>

#include "store/db/work.h"
#include "store/ops/pallet_actions.h"
#include "store/ops/submit.h"

/* Its owner deletes the JSON, and frees the rows of the load's contents. */
struct pallet_close {
    const char *name;
    const char *actor;
    cJSON *json;          /* the caller's fields for the label's job */
    struct intake intake; /* its lookup gets the verdict, and that job */
    struct pallet_load load;
};

/* For a pallet that is closed, the verdict is VERDICT_REPEATED. */
DECLARE_TASK(pallet_actions_close, struct pallet_close);

/* A task on a struct pallet_close whose lookup has the job of a pallet's label: reads that pallet.
 */
DECLARE_TASK(pallet_actions_read_closed, struct pallet_close);

/* A task on one that is done: reads the pallet's record afresh, unless the store fails. */
DECLARE_TASK(pallet_actions_refresh_closed, struct pallet_close);

#endif
