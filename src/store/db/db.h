/* One SQLite connection, used by one thread.
 * Private to src/store.
 *
 * The first failure sticks: later statements do nothing and give no rows, and the transaction is
 * rolled back at its end. So no caller checks a statement's result. */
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
    struct db_statement *cache; /* a hash table that grows */
    size_t cache_size;
    size_t cached;
    char error[DB_ERROR_SIZE]; /* "" while all is well */
    int error_code;            /* SQLite's result code for that error; 0 for an error of our own */
    struct event *events;      /* of the open transaction */
    size_t event_count;
    /* The template last kept in the open transaction, by its serial, and its key. */
    uint64_t kept_template;
    int64_t kept_layout;

    uint64_t wal_inode; /* see db_has_moved() */
    int node;
    int64_t last_id; /* of jobs and events */
    int64_t id_at_start;
    int64_t batch_start; /* the first key of the batch that is being taken in, or 0 */
    int64_t now;         /* of the open transaction, in milliseconds since 1970 */
    int64_t clock_steps; /* see clock_steps.h */
    bool is_stale;    /* set by a task whose preparation no longer holds; see struct store_work */
    bool is_in_doubt; /* the last commit failed, but may be in the log all the same */
    bool is_damaged;  /* a statement has met a bad page; whoever reads this resets it */
};

/* The struct must be zeroed. Call db_close() whatever the result. */
bool db_open(struct db *db, const char *path, int flags);
void db_close(struct db *db);

static inline bool db_failed(const struct db *db)
{
    return db->error[0] != '\0';
}

/* False, with an error that names the file, if the connection has failed. */
bool db_check_open(const struct db *db, const char *path, struct errors *errors);

void db_fail(struct db *db, const char *cause);

/* Whether SQLite has failed because of the file or its disk. */
bool db_has_file_error(const struct db *db);

/* Any number of statements, without parameters. */
void db_script(struct db *db, const char *sql);

/* db_query(db, sql, values...) starts a statement. sql must be static, since statements are cached
 * by its address. */
#define db_query(db, ...) db_start(db, BINDING_LIST(__VA_ARGS__))

/* The same, run to its end; gives the number of rows that it changed. */
#define db_run(db, ...) db_finish(db, db_query(db, __VA_ARGS__))

/* The same, giving the first column of the first row; 0 if there is none. */
#define db_number(db, ...) db_first_number(db, db_query(db, __VA_ARGS__))

/* db_insert(db, "INSERT INTO table", (column, value), ...) gives 1, or 0 if the row was ignored. */
#define db_insert(db, head, ...) db_finish(db, db_start(db, BINDING_ROW(head, __VA_ARGS__)))

/* For the macros above. The first binding is the SQL. */
sqlite3_stmt *db_start(struct db *db, const struct binding *bindings, int count);
int db_finish(struct db *db, sqlite3_stmt *statement);
int64_t db_first_number(struct db *db, sqlite3_stmt *statement);

/* Steps to the next row. To stop before the last, call sqlite3_reset(). */
bool db_row(struct db *db, sqlite3_stmt *statement);

/* "" for NULL. Valid until the next step. */
const char *db_text(sqlite3_stmt *statement, int column);

void db_bits(sqlite3_stmt *statement, int column, struct bits *bits);

/* Reads an enum of that many values from a column. A value outside it fails the task. */
int db_choice(struct db *db, sqlite3_stmt *statement, int column, int count);

/* For a row that must stay readable: a value outside the enum gives 0, and sets *is_damaged. */
int db_choice_or_damage(sqlite3_stmt *statement, int column, int count, bool *is_damaged);

/* Whether their paths no longer lead to the open file, or to its log as first seen by this. */
bool db_has_moved(struct db *db);

void db_forget_failure(struct db *db);

/* For a rollback: drops what is remembered of the transaction, but for its first events. */
void db_forget_changes(struct db *db, size_t kept_events);

/* Starts afresh after any failure. */
void db_begin(struct db *db, bool writing);
bool db_commit(struct db *db);

#endif
