/* Sums and sets of any size, for a report. They are kept in a temporary table, which goes to disk
 * when it outgrows its cache. A report has one at most, and starts it before any walk. */
#ifndef STORE_QUERY_TALLY_H
#define STORE_QUERY_TALLY_H

#include "job/contents.h"

struct db;
struct sqlite3_stmt;

struct tally {
    struct buf key; /* of the group at hand */
    struct amount amount;
    /* tally.c's own. */
    struct db *db;
    struct sqlite3_stmt *row;
};

void tally_start(struct tally *tally, struct db *db);

/* Counts a case in the group with that key. */
void tally_add(struct tally *tally, const struct buf *key, const struct recall_facts *facts);

/* Adds an empty group. False if it was there already. */
bool tally_add_key(struct tally *tally, const char *key);

/* After the last addition: steps to the next group, in the order of their keys. */
bool tally_next(struct tally *tally);

void tally_end(struct tally *tally);

#endif
