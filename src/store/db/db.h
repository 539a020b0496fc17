/* One SQLite connection, used by one thread.
 *
 * The first failure sticks: later statements do nothing and return no rows, and the transaction is
 * rolled back at its end. So no caller checks a statement's result. Private to src/store. */
#ifndef STORE_DB_DB_H
#define STORE_DB_DB_H

#include <sqlite3.h>

#include "job/claims.h"
#include "store/db/binding.h"
#include "store/db/event.h"

enum {
    DB_ERROR_SIZE = 160
};

struct db {
    sqlite3 *handle;
    struct db_statement *cache; /* prepared statements, hashed by their SQL's address */
    size_t cache_size;
    size_t cached;
    char error[DB_ERROR_SIZE]; /* the first failure's text, or "" */
    int error_code;            /* SQLite's result code for that error; 0 for an error of our own */
    struct event *events;      /* added in the open transaction, to publish after its commit */
    size_t event_count;
    /* The cache of layouts_keep() in the open transaction: a template's serial, and its key. */
    uint64_t kept_template;
    int64_t kept_layout;

    uint64_t wal_inode; /* see db_has_moved() */
    int node;
    int64_t last_id; /* the highest job key or event id; the two share one series */
    int64_t id_at_start;
    int64_t batch_start; /* the first job key of the batch that is being stored, or 0 */
    int64_t now;         /* when the open transaction began, in ms since 1970 */
    int64_t clock_steps; /* ms by which the wall clock has been set; see clock_steps.h */
    bool is_stale;       /* a task sets this to have its preparing task run again; see work.h */
    bool is_in_doubt;    /* the last commit failed, but may have reached the WAL all the same */
    bool is_damaged;     /* SQLite has reported a corrupt page; the writer resets this */
};

/* The struct must be zeroed. Call db_close() whatever the result. */
bool db_open(struct db *db, const char *path, int flags);
void db_close(struct db *db);

static inline bool db_failed(const struct db *db)
{
    return db->error[0] != '\0';
}

/* Returns false, and adds an error that names the file, if the connection has failed. */
bool db_check_open(const struct db *db, const char *path, struct errors *errors);

void db_fail(struct db *db, const char *cause);

/* Whether SQLite has failed because of the file or its disk. */
bool db_has_file_error(const struct db *db);

/* Runs any number of SQL statements, which take no parameters. */
void db_script(struct db *db, const char *sql);

/* db_query(db, sql, values...) starts a statement. sql must be static: its address is cached. */
#define db_query(db, ...) db_start(db, BINDING_LIST(__VA_ARGS__))

/* Runs a statement to its end, and returns the number of rows that it changed. */
#define db_run(db, ...) db_finish(db, db_query(db, __VA_ARGS__))

/* Runs a query, and returns the first column of its first row; 0 if there is no row. */
#define db_number(db, ...) db_first_number(db, db_query(db, __VA_ARGS__))

/* db_insert(db, "INSERT INTO table", (column, value), ...) returns 1, or 0 if it was ignored. */
#define db_insert(db, head, ...) db_finish(db, db_start(db, BINDING_ROW(head, __VA_ARGS__)))

/* The functions behind db_query(), db_run() and db_number(). bindings[0] is the SQL. */
sqlite3_stmt *db_start(struct db *db, const struct binding *bindings, int count);
int db_finish(struct db *db, sqlite3_stmt *statement);
int64_t db_first_number(struct db *db, sqlite3_stmt *statement);

/* Steps to the next row. To stop before the last, call sqlite3_reset(). */
bool db_row(struct db *db, sqlite3_stmt *statement);

/* Returns a column's text, or "" for NULL. The pointer is valid until the next db_row(). */
const char *db_text(sqlite3_stmt *statement, int column);

void db_bits(sqlite3_stmt *statement, int column, struct bits *bits);

/* Reads a column as an enum with count values. A value out of range fails the transaction. */
int db_choice(struct db *db, sqlite3_stmt *statement, int column, int count);

/* Like db_choice(), but a value out of range returns 0 and sets *is_damaged, with no failure. */
int db_choice_or_damage(sqlite3_stmt *statement, int column, int count, bool *is_damaged);

/* Whether the open database file or its WAL has been deleted, renamed or replaced on disk. */
bool db_has_moved(struct db *db);

void db_forget_failure(struct db *db);

/* After a rollback: forgets the cached layout, and all events but the first kept_events. */
void db_forget_changes(struct db *db, size_t kept_events);

/* Begins a transaction, and clears any earlier failure. */
void db_begin(struct db *db, bool writing);
bool db_commit(struct db *db);

#endif
