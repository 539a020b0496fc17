#include "store/schema.h"

#include <stdio.h>

#include "base/mem.h"

enum {
    APPLICATION_ID = 0x534C424C
}; /* "SLBL" */

/* Step n takes a store from version n to n + 1. A released step never changes.
 * Times are milliseconds since 1970. States are the numbers of states.h. */
static const char *const migrations[] = {
    /* facts is job_write_facts(). gtin and lot repeat two of them, for the recall search. */
    "CREATE TABLE jobs ("
    "  key INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, created INTEGER NOT NULL,"
    "  state INTEGER NOT NULL, printer TEXT COLLATE NOCASE, actor TEXT, gtin INTEGER, lot TEXT,"
    "  template TEXT NOT NULL, dpi INTEGER NOT NULL, prefix TEXT, facts TEXT NOT NULL);"
    "CREATE INDEX jobs_by_time ON jobs (created);"
    "CREATE INDEX jobs_by_gtin ON jobs (gtin, created) WHERE gtin IS NOT NULL;"
    "CREATE INDEX jobs_by_lot ON jobs (lot, created) WHERE lot IS NOT NULL;"
    "CREATE INDEX jobs_by_printer ON jobs (printer) WHERE printer IS NOT NULL;"
    "CREATE INDEX jobs_by_state ON jobs (state) WHERE printer IS NOT NULL;"

    /* A label has a printer and a position while it is in a queue: while it is queued, sending,
     * or unknown and holding the queue. */
    "CREATE TABLE labels ("
    "  job INTEGER NOT NULL, number INTEGER NOT NULL, state INTEGER NOT NULL, identity TEXT,"
    "  epc BLOB, flags INTEGER NOT NULL, replaces INTEGER, printer TEXT COLLATE NOCASE,"
    "  position INTEGER, expires INTEGER, changed INTEGER, reason INTEGER, tid TEXT,"
    "  read_back TEXT, resolution INTEGER, replaced_by INTEGER,"
    "  PRIMARY KEY (job, number)) WITHOUT ROWID;"
    "CREATE INDEX queue ON labels (printer, position) WHERE position IS NOT NULL;"
    "CREATE INDEX queue_by_job ON labels (job) WHERE position IS NOT NULL;"
    "CREATE INDEX queue_by_expiry ON labels (expires) WHERE expires IS NOT NULL;"

    /* These three are kept for ever. claim is tag_claim(), and a counter's name tag_counter(). */
    "CREATE TABLE identities ("
    "  claim TEXT PRIMARY KEY, job INTEGER NOT NULL, number INTEGER NOT NULL) WITHOUT ROWID;"
    "CREATE TABLE counters ("
    "  name TEXT NOT NULL, node INTEGER NOT NULL, last INTEGER NOT NULL,"
    "  PRIMARY KEY (name, node)) WITHOUT ROWID;"
    "CREATE TABLE spent_nodes (node INTEGER PRIMARY KEY);"

    /* The highest key of a pruned job, so that no key is used again. */
    "CREATE TABLE pruned (key INTEGER NOT NULL);"
    "INSERT INTO pruned VALUES (0);"

    "CREATE TABLE printers ("
    "  name TEXT COLLATE NOCASE PRIMARY KEY, waiting INTEGER NOT NULL DEFAULT 0,"
    "  voids INTEGER NOT NULL DEFAULT 0, last_job INTEGER, last_number INTEGER) WITHOUT ROWID;"
    "CREATE TABLE holds ("
    "  printer TEXT COLLATE NOCASE NOT NULL, hold INTEGER NOT NULL, since INTEGER NOT NULL,"
    "  job INTEGER, number INTEGER, detail TEXT, PRIMARY KEY (printer, hold)) WITHOUT ROWID;"
    "CREATE TABLE actions ("
    "  time INTEGER NOT NULL, action TEXT NOT NULL, actor TEXT, printer TEXT COLLATE NOCASE,"
    "  job INTEGER, number INTEGER);"
    "CREATE INDEX actions_by_job ON actions (job) WHERE job IS NOT NULL;"
    "CREATE INDEX actions_by_printer ON actions (printer) WHERE printer IS NOT NULL;"
    "CREATE INDEX actions_by_time ON actions (time);",
};

int schema_check(struct db *db)
{
    int64_t version = db_number(db, "PRAGMA user_version", "");
    char cause[DB_ERROR_SIZE];
    if (version < 0 || version > (int64_t)COUNT(migrations)) {
        snprintf(cause, sizeof cause,
                 "it is from a newer version of smartlabeld (format %d; this one reads up to %zu); "
                 "install that version again",
                 (int)version, COUNT(migrations));
        db_fail(db, cause);
    }
    if (db_number(db, "PRAGMA application_id", "") != APPLICATION_ID &&
        db_number(db, "SELECT count(*) FROM sqlite_schema", ""))
        db_fail(db, "it is some other program's database");
    return db_failed(db) ? 0 : (int)version;
}

void schema_prepare(struct db *db)
{
    size_t version = (size_t)schema_check(db);
    sqlite3_stmt *mode = db_query(db, "PRAGMA journal_mode = WAL", "");
    while (db_row(db, mode))
        if (strcmp(db_text(mode, 0), "wal") != 0)
            db_fail(db, "its file system cannot keep a write-ahead log; use a local disk");
    /* Checkpoints are rare enough to stay out of a single client's 99th percentile. */
    db_script(db, "PRAGMA synchronous = FULL; PRAGMA temp_store = MEMORY;"
                  " PRAGMA secure_delete = OFF; PRAGMA cache_size = -4000;"
                  "PRAGMA wal_autocheckpoint = 4000; PRAGMA journal_size_limit = 33554432");
    if (db_failed(db) || version == COUNT(migrations))
        return;
    db_begin(db, true);
    for (; version < COUNT(migrations); version++)
        db_script(db, migrations[version]);
    char stamp[80];
    snprintf(stamp, sizeof stamp, "PRAGMA application_id = %d; PRAGMA user_version = %zu",
             APPLICATION_ID, version);
    db_script(db, stamp);
    db_commit(db);
}
