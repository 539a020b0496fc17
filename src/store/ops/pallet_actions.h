/* What people do to a pallet, but for closing it. What is refused leaves errors and changes
 * nothing. */
#ifndef STORE_OPS_PALLET_ACTIONS_H
#define STORE_OPS_PALLET_ACTIONS_H

#include "input/tag_list.h"
#include "job/pallet_contents.h"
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

/* Reports on a struct pallet_action. The first reads the load. The others find the labels: of the
 * tags in the body, each of which must be fit to be added; and of the one in the list. */
void pallet_actions_read(struct db *db, void *data);
void pallet_actions_find_to_add(struct db *db, void *data);
void pallet_actions_find_to_remove(struct db *db, void *data);

/* Tasks for the writer. The first two take the labels found. */
void pallet_actions_add(struct db *db, void *data);
void pallet_actions_remove(struct db *db, void *data);
void pallet_actions_break_up(struct db *db, void *data);

#endif
