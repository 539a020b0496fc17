/* The tables, and their version.
 * Private to src/store. */
#ifndef STORE_DB_SCHEMA_H
#define STORE_DB_SCHEMA_H

#include "store/db/db.h"

enum {
    SCHEMA_VERSION = 3
};

/* Fails the connection unless the file is empty or a store that this release can read. It
 * changes nothing, and gives the file's version. */
int schema_check(struct db *db);

/* Gives the file its write-ahead log. False, and no failure, if it has none and another program is
 * reading it. */
bool schema_start_wal(struct db *db);

/* Sets the connection up for writing; the second is the part that makes each commit durable. */
void schema_set_up(struct db *db);
void schema_make_durable(struct db *db);

/* For the last connection, before it closes. A copy of the closed file then shows that no log
 * belongs to it. A failure only leaves the file as it is. */
void schema_end_wal(struct db *db);

/* Within a transaction, takes the tables from that version to this release's. */
void schema_migrate(struct db *db, int version);

/* Writes this release's version into the file's first page, even if it stands there already. */
void schema_stamp(struct db *db);

/* Reads into the struct where the store's running numbers stand. */
void schema_load_counts(struct db *db);

/* Of jobs and events. */
int64_t schema_last_id(struct db *db);

#endif
