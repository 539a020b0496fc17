/* The store's tables, their migrations, and the writer's pragmas. Private to src/store. */
#ifndef STORE_DB_SCHEMA_H
#define STORE_DB_SCHEMA_H

#include "store/db/db.h"

enum {
    SCHEMA_VERSION = 3,
    SCHEMA_WAL_LIMIT = 50331648, /* bytes to which SQLite truncates the WAL when it reuses it */
};

/* Returns the store's format version (0 for an empty file), and changes nothing. Calls db_fail()
 * unless the file is empty or a store that this release can read. */
int schema_check(struct db *db);

/* Turns WAL mode on. Returns false only if another program's reader prevents it; then try again. */
bool schema_start_wal(struct db *db);

/* Set the writer's pragmas: all of them, or only those that make each commit durable. */
void schema_set_up(struct db *db);
void schema_make_durable(struct db *db);

/* Turns WAL mode off before the last connection closes, so that a copy of the file shows that no
 * WAL belongs to it. A failure only leaves the file as it is. */
void schema_end_wal(struct db *db);

/* Migrates the tables from `version` to SCHEMA_VERSION. The caller opens the transaction. */
void schema_migrate(struct db *db, int version);

/* Writes the application id and SCHEMA_VERSION to the file's header, even if they are unchanged. */
void schema_stamp(struct db *db);

/* Loads db->last_id, db->id_at_start and db->clock_steps from the tables. */
void schema_load_counts(struct db *db);

/* Returns the highest job key or event id that has been used; the two share one series. */
int64_t schema_last_id(struct db *db);

#endif
