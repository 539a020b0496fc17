#include "store/db/schema.h"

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

    /* These three are kept for ever. claim is claims_write(), and a counter's name tag_counter().
     */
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

    /* The source of each template that a job was accepted under, kept for ever. hash is its CRC-32.
     */
    "CREATE TABLE layouts (key INTEGER PRIMARY KEY, hash INTEGER NOT NULL, source TEXT NOT NULL);"
    "CREATE INDEX layouts_by_hash ON layouts (hash);"
    "ALTER TABLE jobs ADD layout INTEGER;"

    /* These are in the forms of column_codec.h. A label now keeps its printer when it leaves the
     * queue.
     */
    "ALTER TABLE jobs ADD warnings BLOB;"
    "ALTER TABLE jobs ADD production_date INTEGER;"
    "ALTER TABLE jobs ADD packaging_date INTEGER;"
    "ALTER TABLE jobs ADD best_before_date INTEGER;"
    "ALTER TABLE jobs ADD sell_by_date INTEGER;"
    "ALTER TABLE jobs ADD expiration_date INTEGER;"
    "ALTER TABLE jobs ADD net_kg INTEGER;"
    "ALTER TABLE jobs ADD net_lb INTEGER;"
    "ALTER TABLE labels ADD symbols BLOB;"

    /* dpi is NULL where it is the job's; epc_write, until the label is sent. A copy has the
     * identity and the EPC of its label, for its print alone. The index is for FLAG_TO_DISCARD. */
    "ALTER TABLE labels ADD dpi INTEGER;"
    "ALTER TABLE labels ADD epc_write INTEGER;"
    "ALTER TABLE labels ADD copy_of INTEGER;"
    "CREATE INDEX discards ON labels (printer, changed) WHERE flags & 8;"

    /* fields_digest(), where the facts depend on the day or on the catalogue. */
    "ALTER TABLE jobs ADD request INTEGER;"

    /* The printer that a job was accepted for, once any of its labels has gone to another. */
    "ALTER TABLE jobs ADD first_printer TEXT;"

    /* See epc_write_mode.h. attempt names the label that waits in the printer. */
    "ALTER TABLE printers ADD epc_write INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE printers ADD misses INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE printers ADD user_write INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE printers ADD user_misses INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE printers ADD attempt TEXT;"

    /* See label_state.h. NULL for a label that has been queued only with its job. */
    "ALTER TABLE labels ADD turn INTEGER;"

    /* See cases.h. printed is NULL where it is the label's changed, or else its job's created.
     * The index spent has each tag that may be about, and must not be on a case. */
    "ALTER TABLE jobs ADD is_for_cases INTEGER;"
    "ALTER TABLE labels ADD printed INTEGER;"
    "CREATE INDEX spent ON labels (epc) WHERE (state IN (5, 6) OR replaced_by);"

    /* See pallets.h. An id may be used again once its pallet is broken up. job is that of its own
     * label. packings has the cases that it was closed with. */
    "CREATE TABLE pallets ("
    "  key INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL, state INTEGER NOT NULL,"
    "  opened INTEGER NOT NULL, closed INTEGER, broken INTEGER, changed INTEGER NOT NULL,"
    "  clock_steps INTEGER NOT NULL, job INTEGER, sscc TEXT);"
    "CREATE INDEX pallets_by_id ON pallets (id);"
    "CREATE INDEX pallets_by_job ON pallets (job) WHERE job IS NOT NULL;"
    "CREATE INDEX pallets_by_change ON pallets (changed);"
    "ALTER TABLE labels ADD pallet INTEGER;"
    "CREATE INDEX labels_by_pallet ON labels (pallet) WHERE pallet IS NOT NULL;"
    "CREATE TABLE packings ("
    "  pallet INTEGER NOT NULL, job INTEGER NOT NULL, number INTEGER NOT NULL,"
    "  PRIMARY KEY (pallet, job, number)) WITHOUT ROWID;"
    "CREATE INDEX packings_by_label ON packings (job, number);"

    /* See printers.h. day is the working day that the two counts are of. */
    "ALTER TABLE printers ADD day INTEGER;"
    "ALTER TABLE printers ADD day_labels INTEGER;"
    "ALTER TABLE printers ADD day_voids INTEGER;"
    "ALTER TABLE printers ADD recent TEXT;"

    /* The printer's own state and faults, as the journal last had them. */
    "ALTER TABLE printers ADD own_state INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE printers ADD conditions INTEGER NOT NULL DEFAULT 0;"

    /* ended is NULL for a job whose labels have not changed since it was accepted. clock_steps is
     * clock.steps as it stood at a row's time; for a job, at its end. See clock_steps.h. */
    "ALTER TABLE jobs ADD ended INTEGER;"
    "CREATE INDEX late_jobs ON jobs (ended) WHERE ended > created + 3600000;"
    "ALTER TABLE jobs ADD clock_steps INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE actions ADD clock_steps INTEGER NOT NULL DEFAULT 0;"
    "CREATE TABLE clock (wall INTEGER, uptime INTEGER, steps INTEGER NOT NULL);"
    "INSERT INTO clock (wall, steps) SELECT max(created), 0 FROM jobs;"

    /* A row of the journal is a struct event. A job's own row is the event of its acceptance, which
     * spares each commit a table; so keys of jobs and ids of events rise as one series, with gaps.
     * Nothing has been removed beyond pruned.key. */
    "CREATE TABLE events ("
    "  id INTEGER PRIMARY KEY, time INTEGER NOT NULL, clock_steps INTEGER NOT NULL,"
    "  kind INTEGER NOT NULL, job INTEGER, number INTEGER, count INTEGER, state INTEGER NOT NULL,"
    "  cause TEXT, printer TEXT COLLATE NOCASE, actor TEXT, pallet TEXT, sscc TEXT);"
    "CREATE VIEW journal AS"
    "  SELECT id, time, kind, job, number, count, state, cause, printer, actor, pallet, sscc"
    "  FROM events"
    "  UNION ALL SELECT key, created, 0, key, NULL,"
    "    (SELECT count(*) FROM labels WHERE job = key AND replaces IS NULL"
    "      AND (copy_of IS NULL OR turn IS NULL)),"
    "    printer IS NOT NULL, NULL, ifnull(first_printer, printer), actor, NULL, NULL FROM jobs;"

    /* See two_step.h. Kept for ever, like the identities. */
    "CREATE TABLE second_steps (claim TEXT PRIMARY KEY, job INTEGER NOT NULL) WITHOUT ROWID;"

    /* Written after a failure, to find out when the disk takes commits again. */
    "CREATE TABLE probe (bytes BLOB);"
    "INSERT INTO probe (bytes) VALUES (NULL);",

    /* See applicator.h. The index is for FLAG_UNLABELLED. A trigger keeps the new column out of
     * label_state.c, which a backup also runs on stores of older formats. */
    "ALTER TABLE printers ADD is_applicator INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE printers ADD is_out_of_step INTEGER NOT NULL DEFAULT 0;"

    /* Format 2 kept no mode, but only an applicator's labels usually wait in the printer. It also
     * queued further labels at the back, and replacements at the front, with no look at boxes. */
    "UPDATE printers SET is_applicator = attempt IS NOT NULL, is_out_of_step = EXISTS ("
    "  SELECT 1 FROM labels INDEXED BY queue WHERE printer = name AND position < 0 AND replaces);"
    "UPDATE labels INDEXED BY queue SET flags = flags | 1024"
    "  WHERE position > 0 AND (replaces OR copy_of) AND flags & 1 = 0;"
    "CREATE TRIGGER empty_queue_is_in_step AFTER UPDATE OF waiting ON printers"
    "  WHEN new.is_out_of_step AND NOT new.waiting"
    "  BEGIN UPDATE printers SET is_out_of_step = 0 WHERE name = new.name; END;"
    "CREATE INDEX unlabelled ON labels (printer, changed) WHERE flags & 256;"

    /* See identities.h. Kept for ever; job is that of the pallet's label. Format 2 freed these
     * claims when that label was cancelled, so an upgraded store may have one for several jobs. */
    "CREATE TABLE pallet_claims ("
    "  claim TEXT NOT NULL, job INTEGER NOT NULL, PRIMARY KEY (claim, job)) WITHOUT ROWID;"
    "INSERT INTO pallet_claims SELECT '00' || sscc || ' ', job FROM pallets"
    "  WHERE sscc IS NOT NULL AND job IS NOT NULL;"
    "INSERT OR IGNORE INTO pallet_claims SELECT claim, job FROM identities"
    "  WHERE claim >= '02' AND job IN (SELECT job FROM pallets);"

    /* Format 2 gave the job 0 to a freed claim whose job it pruned. If it has also pruned a pallet,
     * any such SSCC may have been that pallet's. */
    "INSERT INTO pallet_claims SELECT claim, 0 FROM identities"
    "  WHERE claim < '01' AND job = 0 AND claim NOT IN (SELECT claim FROM pallet_claims)"
    "  AND (SELECT seq FROM sqlite_sequence WHERE name = 'pallets')"
    "    > (SELECT count(*) FROM pallets);"

    /* See idempotency.h. number is that of the label that the request made, if it acted on one. */
    "CREATE TABLE idempotency_keys ("
    "  key TEXT NOT NULL, request TEXT NOT NULL, job INTEGER NOT NULL, number INTEGER,"
    "  PRIMARY KEY (key, request)) WITHOUT ROWID;"
    "CREATE INDEX idempotency_keys_by_job ON idempotency_keys (job);",
};

_Static_assert(FLAG_TO_DISCARD == 8, "the index discards has its number");
_Static_assert(FLAG_UNLABELLED == 256, "the index unlabelled has its number");
_Static_assert(FLAG_EXTRA == 1024 && FLAG_TEST == 1, "the step to format 3 has their numbers");
_Static_assert(LABEL_VOID == 5 && LABEL_UNKNOWN == 6, "the index spent has their numbers");
_Static_assert(COUNT(migrations) == SCHEMA_VERSION, "each version has its step");

int schema_check(struct db *db)
{
    int64_t version = db_number(db, "PRAGMA user_version");
    char cause[DB_ERROR_SIZE];
    if (version < 0 || version > SCHEMA_VERSION) {
        snprintf(cause, sizeof cause,
                 "it is from a newer version of smartlabeld (format %d; this one reads up to %d); "
                 "install that version again",
                 (int)version, SCHEMA_VERSION);
        db_fail(db, cause);
    }
    if (db_number(db, "PRAGMA application_id") != APPLICATION_ID &&
        db_number(db, "SELECT count(*) FROM sqlite_schema"))
        db_fail(db, "it is some other program's database");
    return db_failed(db) ? 0 : (int)version;
}

bool schema_start_wal(struct db *db)
{
    if (db_failed(db))
        return true;
    sqlite3_stmt *mode = db_query(db, "PRAGMA journal_mode = WAL");
    while (db_row(db, mode))
        if (strcmp(db_text(mode, 0), "wal") != 0)
            db_fail(db, "its file system cannot keep a write-ahead log; use a local disk");
    if (db->error_code != SQLITE_BUSY)
        return true;
    db_forget_failure(db);
    return false;
}

void schema_set_up(struct db *db)
{
    db_script(db, "PRAGMA temp_store = MEMORY; PRAGMA secure_delete = OFF;"
                  " PRAGMA cache_size = -4000; PRAGMA journal_size_limit = 50331648");
    schema_make_durable(db);
}

void schema_make_durable(struct db *db)
{
    /* Checkpoints are rare enough to stay out of a single client's 99th percentile. */
    db_script(db, "PRAGMA synchronous = FULL; PRAGMA wal_autocheckpoint = 8000");
}

void schema_end_wal(struct db *db)
{
    /* It removes the log by name, and that may be another store's by now. */
    if (db_has_moved(db))
        return;
    db_forget_failure(db);
    sqlite3_busy_timeout(db->handle, 0);
    db_script(db, "PRAGMA journal_mode = DELETE");
}

void schema_stamp(struct db *db)
{
    char stamp[80];
    snprintf(stamp, sizeof stamp, "PRAGMA application_id = %d; PRAGMA user_version = %d",
             APPLICATION_ID, SCHEMA_VERSION);
    db_script(db, stamp);
}

void schema_migrate(struct db *db, int version)
{
    for (; version < SCHEMA_VERSION; version++)
        db_script(db, migrations[version]);
    schema_stamp(db);
}

int64_t schema_last_id(struct db *db)
{
    return db_number(db, "SELECT max(key, ifnull((SELECT max(key) FROM jobs), 0),"
                         " ifnull((SELECT max(id) FROM events), 0)) FROM pruned");
}

void schema_load_counts(struct db *db)
{
    db->last_id = schema_last_id(db);
    db->id_at_start = db->last_id;
    db->clock_steps = db_number(db, "SELECT steps FROM clock");
}
