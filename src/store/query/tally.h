/* Sums of cases by key, and sets of keys, for a report. A temporary table holds them, and spills to
 * disk when it is large. A report may have one tally, and must start it before any case_walk. */
#ifndef STORE_QUERY_TALLY_H
#define STORE_QUERY_TALLY_H

#include "job/pallet_contents.h"

struct db;
struct sqlite3_stmt;

struct tally {
    struct buf key; /* the current group's key; amount is that group's sum */
    struct amount amount;
    /* The members below are private to tally.c. */
    struct db *db;
    struct sqlite3_stmt *row;
};

void tally_start(struct tally *tally, struct db *db);

/* Counts a case in the group with that key. */
void tally_add(struct tally *tally, const struct buf *key, const struct recall_facts *facts);

/* Adds an empty group. Returns false if the tally has that key already. */
bool tally_add_key(struct tally *tally, const char *key);

/* Steps to the next group in key order, or returns false. Nothing may be added after this. */
bool tally_next(struct tally *tally);

void tally_end(struct tally *tally);

#endif
