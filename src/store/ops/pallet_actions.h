/* What people do to a pallet: add and remove cases, close it, and break it up. A refused action
 * adds errors and changes nothing. */
#ifndef STORE_OPS_PALLET_ACTIONS_H
#define STORE_OPS_PALLET_ACTIONS_H

#include <cjson/cJSON.h>

#include "input/tag_list.h"
#include "job/pallet_contents.h"
#include "store/db/work.h"
#include "store/ops/submit.h"
#include "store/query/lookup.h"
#include "store/record/pallets.h"

/* A pallet with what is on it. Its owner frees the contents' rows. */
struct pallet_load {
    struct pallet_record record;
    struct contents contents;
    int64_t waiting; /* labels for it that are still to print */
};

/* Fills in the rest of a load that has its record. */
void pallet_actions_read_load(struct db *db, struct pallet_load *load);

/* Its owner calls pallet_actions_free(). */
struct pallet_action {
    const char *name; /* an id or an SSCC */
    const char *actor;
    struct errors *errors;
    enum verdict verdict;
    struct pallet_load load; /* as it is afterwards */
    struct buf body;
    struct tag_list tags;
    struct label_key *labels; /* one for each of those */
};

void pallet_actions_free(struct pallet_action *action);

/* The first reads the load. The others find the labels: of the
 * tags in the body, each of which must be fit to be added; and of the one in the list. */
DECLARE_TASK(pallet_actions_read, struct pallet_action);
DECLARE_TASK(pallet_actions_find_to_add, struct pallet_action);
DECLARE_TASK(pallet_actions_find_to_remove, struct pallet_action);

/* Tasks for the writer. The first two take the labels found. */
DECLARE_TASK(pallet_actions_add, struct pallet_action);
DECLARE_TASK(pallet_actions_remove, struct pallet_action);
DECLARE_TASK(pallet_actions_break_up, struct pallet_action);

/* Closing gives a pallet its SSCC, its label and its list of cases, in one transaction. The owner
 * deletes the JSON, frees the rows of the load's contents, and calls submit_forget(). */
struct pallet_close {
    const char *name;
    cJSON *json;                  /* the caller's fields for the label's job */
    struct submission submission; /* of that job; its result gets the verdict */
    struct pallet_load load;
    uint64_t planned_cases; /* a digest of the cases that the label was planned for, or 0 */
};

/* The preparing task of pallet_actions_close(): plans the pallet's label. */
DECLARE_TASK(pallet_actions_plan_label, struct pallet_close);

/* For a pallet that is closed already, the verdict is VERDICT_REPEATED. */
DECLARE_TASK(pallet_actions_close, struct pallet_close);

/* A task on a struct pallet_close whose lookup has the job of a pallet's label: reads that pallet.
 */
DECLARE_TASK(pallet_actions_read_closed, struct pallet_close);

/* A task on one that is done: reads the pallet's record afresh, unless the store fails. */
DECLARE_TASK(pallet_actions_refresh_closed, struct pallet_close);

#endif
