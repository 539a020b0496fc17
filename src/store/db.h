/* One SQLite connection, used by one thread. Only src/store includes this.
 *
 * The first failure sticks: later statements do nothing and give no rows, and the transaction is
 * rolled back at its end. So no caller checks a statement's result. */
#ifndef STORE_DB_H
#define STORE_DB_H

#include <sqlite3.h>

#include "epc/bits.h"
#include "store/event.h"

enum {
    DB_STATEMENTS = 256,
    DB_ERROR_SIZE = 160
};

struct db {
    sqlite3 *handle;
    struct {
        const char *sql;
        sqlite3_stmt *statement;
    } cache[DB_STATEMENTS];
    char error[DB_ERROR_SIZE]; /* "" while all is well */
    struct event *events;      /* of the open transaction */
    size_t event_count;
    int node;
    int64_t last_job;
};

/* The struct must be zeroed. Call db_close() whatever the result. */
bool db_open(struct db *db, const char *path, int flags);
void db_close(struct db *db);

static inline bool db_failed(const struct db *db)
{
    return db->error[0] != '\0';
}

void db_fail(struct db *db, const char *cause);

/* Any number of statements, without parameters. */
void db_script(struct db *db, const char *sql);

/* sql must be static, since statements are cached by its address. types has a letter for each
 * parameter: i int, l int64_t, t text, b struct bits *; and I, L, T for the same with 0 or ""
 * stored as NULL. Texts and bits must last until the statement ends. */
sqlite3_stmt *db_query(struct db *db, const char *sql, const char *types, ...);

/* Steps to the next row. To stop before the last, call sqlite3_reset(). */
bool db_row(struct db *db, sqlite3_stmt *statement);

/* Runs a statement and gives the number of rows that it changed. */
int db_run(struct db *db, const char *sql, const char *types, ...);

/* The first column of the first row; 0 if there is none. */
int64_t db_number(struct db *db, const char *sql, const char *types, ...);

/* "" for NULL. Valid until the next step. */
const char *db_text(sqlite3_stmt *statement, int column);

/* An enum from a column. A value outside it means a damaged file, and fails the transaction. */
int db_choice(struct db *db, sqlite3_stmt *statement, int column, int count);

/* Starts afresh after any failure. */
void db_begin(struct db *db, bool writing);
bool db_commit(struct db *db);

/* Notes an event, for the caller to complete. */
struct event *db_event(struct db *db, enum event_kind kind, const char *job, const char *printer);

#endif
