/* Adds and removes a pallet's cases, closes it and breaks it up. A refusal changes nothing. */
#ifndef STORE_OPS_PALLET_ACTIONS_H
#define STORE_OPS_PALLET_ACTIONS_H

#include <cjson/cJSON.h>

#include "input/tag_list.h"
#include "job/pallet_contents.h"
#include "store/db/work.h"
#include "store/ops/submit.h"
#include "store/query/lookup.h"
#include "store/record/pallets.h"

/* A pallet with what is on it. The caller frees contents.rows. */
struct pallet_load {
    struct pallet_record record;
    struct contents contents;
    int64_t waiting; /* the pallet's labels that are still to print */
};

/* Reads the contents and the waiting count of the pallet in load->record. */
void pallet_actions_read_load(struct db *db, struct pallet_load *load);

/* A request about one pallet. Free it with pallet_actions_free(). */
struct pallet_action {
    const char *name; /* an id or an SSCC */
    const char *actor;
    struct errors *errors;
    enum verdict verdict;
    struct pallet_load load; /* the pallet after the action */
    struct buf body;
    struct tag_list tags;
    struct label_key *labels; /* the label of each item of tags */
};

void pallet_actions_free(struct pallet_action *action);

/* Read-only tasks. _read reads the load. _find_to_add parses the body into tags, finds their labels
 * and checks that each may be added. _find_to_remove finds the label of the one tag in tags. */
DECLARE_TASK(pallet_actions_read, struct pallet_action);
DECLARE_TASK(pallet_actions_find_to_add, struct pallet_action);
DECLARE_TASK(pallet_actions_find_to_remove, struct pallet_action);

/* Tasks for the writer. _add and _remove need action->labels from the matching _find task. */
DECLARE_TASK(pallet_actions_add, struct pallet_action);
DECLARE_TASK(pallet_actions_remove, struct pallet_action);
DECLARE_TASK(pallet_actions_break_up, struct pallet_action);

/* A request to close a pallet, which gives it its SSCC, its label and its list of cases in one
 * transaction. The caller deletes json, frees load.contents.rows, and calls submit_forget(). */
struct pallet_close {
    const char *name;
    cJSON *json;                  /* the caller's fields for the label's job */
    struct submission submission; /* submits the label's job; its result gets the verdict */
    struct pallet_load load;
    uint64_t planned_cases; /* a digest of the cases that the label was planned for, or 0 */
};

/* The preparing task of pallet_actions_close(): plans the pallet's label. */
DECLARE_TASK(pallet_actions_plan_label, struct pallet_close);

/* Closes the pallet. If it is closed already, the verdict is VERDICT_REPEATED. */
DECLARE_TASK(pallet_actions_close, struct pallet_close);

/* For a repeated request: reads the pallet whose label is the job in submission.result. */
DECLARE_TASK(pallet_actions_read_closed, struct pallet_close);

/* Reads the closed pallet's row again. If the store fails, the old record is kept. */
DECLARE_TASK(pallet_actions_refresh_closed, struct pallet_close);

#endif
