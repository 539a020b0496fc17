/* Sums of cases by group, or a set of strings, for a report. They are in a temporary table, which
 * may spill to disk. A report may have one tally, and must start it before any case_walk. */
#ifndef STORE_QUERY_TALLY_H
#define STORE_QUERY_TALLY_H

#include "job/pallet_contents.h"

struct db;
struct sqlite3_stmt;

struct tally {
    struct buf key; /* the text that names the current group; `amount` is that group's sum */
    struct amount amount;
    /* The members below are private to tally.c. */
    struct db *db;
    struct sqlite3_stmt *row;
};

void tally_start(struct tally *tally, struct db *db);

/* Adds one case, with its weights, to the group that the text `key` names. */
void tally_add(struct tally *tally, const struct buf *key, const struct recall_facts *facts);

/* Adds a group named `key`, with no cases. Returns false if the tally has it already. */
bool tally_add_key(struct tally *tally, const char *key);

/* Loads the next group by name into `key` and `amount`; false at the end. Add nothing after it. */
bool tally_next(struct tally *tally);

void tally_end(struct tally *tally);

#endif
