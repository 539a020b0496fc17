#include "store/query/tally.h"

#include "store/db/db.h"

void tally_start(struct tally *tally, struct db *db)
{
    *tally = (struct tally){.db = db};
    db_script(db, "CREATE TEMP TABLE tally (key TEXT PRIMARY KEY, amount BLOB) WITHOUT ROWID");
}

static void read_amount(struct tally *tally, sqlite3_stmt *row)
{
    const void *bytes = sqlite3_column_blob(row, 0);
    tally->amount = (struct amount){0};
    if (bytes)
        memcpy(&tally->amount, bytes, sizeof tally->amount);
}

static void save_group(struct tally *tally)
{
    if (tally->amount.cases)
        db_run(tally->db, "REPLACE INTO tally (key, amount) VALUES (?, ?)", buf_text(&tally->key),
               binding_bytes(&tally->amount, sizeof tally->amount));
    tally->amount = (struct amount){0};
}

static void set_key(struct tally *tally, const char *key)
{
    buf_truncate(&tally->key, 0);
    buf_add_text(&tally->key, key);
}

/* Consecutive cases mostly share a group, so the current group's sum is kept in memory. */
void tally_add(struct tally *tally, const struct buf *key, const struct recall_facts *facts)
{
    if (strcmp(buf_text(key), buf_text(&tally->key)) != 0) {
        save_group(tally);
        set_key(tally, buf_text(key));
        sqlite3_stmt *row =
            db_query(tally->db, "SELECT amount FROM tally WHERE key = ?", tally->key.data);
        while (db_row(tally->db, row))
            read_amount(tally, row);
    }
    contents_count(&tally->amount, facts);
}

bool tally_add_key(struct tally *tally, const char *key)
{
    return db_run(tally->db, "INSERT OR IGNORE INTO tally (key) VALUES (?)", key);
}

bool tally_next(struct tally *tally)
{
    if (!tally->row) {
        save_group(tally);
        tally->row = db_query(tally->db, "SELECT amount, key FROM tally ORDER BY key");
    }
    if (!db_row(tally->db, tally->row))
        return false;
    read_amount(tally, tally->row);
    set_key(tally, db_text(tally->row, 1));
    return true;
}

void tally_end(struct tally *tally)
{
    sqlite3_reset(tally->row);
    buf_free(&tally->key);
}
