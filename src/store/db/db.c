#include "store/db/db.h"

#include <assert.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/param.h>
#include <sys/stat.h>

#include "base/clock.h"
#include "base/mem.h"
#include "base/text.h"
#include "job/job.h"

struct db_statement {
    const char *sql;
    sqlite3_stmt *statement;
};

void db_fail(struct db *db, const char *cause)
{
    if (!db_failed(db))
        TEXT_SET(db->error, cause);
}

static bool check(struct db *db, int status)
{
    if (status == SQLITE_OK || status == SQLITE_DONE)
        return true;
    db->is_damaged |= status == SQLITE_CORRUPT || status == SQLITE_NOTADB;
    db->error_code = db_failed(db) ? db->error_code : status;
    db_fail(db, db->handle ? sqlite3_errmsg(db->handle) : sqlite3_errstr(status));
    return false;
}

bool db_has_file_error(const struct db *db)
{
    int code = db->error_code;
    return code == SQLITE_IOERR || code == SQLITE_FULL || code == SQLITE_CANTOPEN ||
           code == SQLITE_READONLY || code == SQLITE_CORRUPT || code == SQLITE_NOTADB;
}

/* Implements the SQL function is_out(state, resolution), by calling states_is_out(). */
static void sql_is_out(sqlite3_context *call, int count, sqlite3_value **arguments)
{
    (void)count;
    sqlite3_result_int(call, states_is_out((enum label_state)sqlite3_value_int(arguments[0]),
                                           (enum resolution)sqlite3_value_int(arguments[1])));
}

/* Implements the SQL function has_terms(facts, terms) with job_has_terms(). `terms` is a blob. */
static void sql_has_terms(sqlite3_context *call, int count, sqlite3_value **arguments)
{
    (void)count;
    const char *facts = (const char *)sqlite3_value_text(arguments[0]);
    struct buf terms = {.data = (char *)sqlite3_value_blob(arguments[1])};
    terms.length = (size_t)sqlite3_value_bytes(arguments[1]);
    sqlite3_result_int(call, facts && job_has_terms(facts, &terms));
}

bool db_open(struct db *db, const char *path, int flags)
{
    int pure = SQLITE_UTF8 | SQLITE_DETERMINISTIC;
    return check(db, sqlite3_open_v2(path, &db->handle, flags | SQLITE_OPEN_NOMUTEX, NULL)) &&
           check(db, sqlite3_busy_timeout(db->handle, 2000)) &&
           check(db, sqlite3_create_function(db->handle, "is_out", 2, pure, NULL, sql_is_out, NULL,
                                             NULL)) &&
           check(db, sqlite3_create_function(db->handle, "has_terms", 2, pure, NULL, sql_has_terms,
                                             NULL, NULL));
}

bool db_check_open(const struct db *db, const char *path, struct errors *errors)
{
    return !db_failed(db) || errors_refuse_at(errors, path, 0, "cannot be opened: %s", db->error);
}

void db_close(struct db *db)
{
    for (size_t i = 0; i < db->cache_size; i++)
        sqlite3_finalize(db->cache[i].statement);
    free(db->cache);
    sqlite3_close(db->handle);
    free(db->events);
}

void db_script(struct db *db, const char *sql)
{
    if (!db_failed(db))
        check(db, sqlite3_exec(db->handle, sql, NULL, NULL, NULL));
}

static struct db_statement *find_slot(const struct db *db, const char *sql)
{
    size_t slot = (uintptr_t)sql / 8 % db->cache_size;
    while (db->cache[slot].sql && db->cache[slot].sql != sql)
        slot = (slot + 1) % db->cache_size;
    return &db->cache[slot];
}

static void grow_cache(struct db *db)
{
    struct db_statement *old = db->cache;
    size_t old_size = db->cache_size;
    db->cache_size = 2 * old_size + 31;
    db->cache = mem_alloc(db->cache_size * sizeof *db->cache);
    for (size_t i = 0; i < old_size; i++)
        if (old[i].sql)
            *find_slot(db, old[i].sql) = old[i];
    free(old);
}

static sqlite3_stmt *prepare(struct db *db, const char *sql)
{
    if (2 * db->cached >= db->cache_size)
        grow_cache(db);
    struct db_statement *slot = find_slot(db, sql);
    db->cached += !slot->sql;
    slot->sql = sql;
    if (!slot->statement)
        check(db, sqlite3_prepare_v3(db->handle, sql, -1, SQLITE_PREPARE_PERSISTENT,
                                     &slot->statement, NULL));
    return slot->statement;
}

static int bind_one(sqlite3_stmt *statement, int place, const struct binding *binding)
{
    switch (binding->type) {
    case BINDING_NUMBER:
        return sqlite3_bind_int64(statement, place, binding->number);
    case BINDING_TEXT:
        return sqlite3_bind_text(statement, place, binding->data, -1, SQLITE_STATIC);
    case BINDING_BYTES:
        return sqlite3_bind_blob(statement, place, binding->data, (int)binding->number,
                                 SQLITE_STATIC);
    default:
        return sqlite3_bind_null(statement, place);
    }
}

sqlite3_stmt *db_start(struct db *db, const struct binding *bindings, int count)
{
    sqlite3_stmt *statement = db_failed(db) ? NULL : prepare(db, bindings[0].data);
    if (!statement)
        return NULL;
    assert(sqlite3_bind_parameter_count(statement) == count - 1);
    for (int i = 1; i < count; i++)
        check(db, bind_one(statement, i, &bindings[i]));
    return statement;
}

bool db_row(struct db *db, sqlite3_stmt *statement)
{
    int status = db_failed(db) ? SQLITE_DONE : sqlite3_step(statement);
    if (status == SQLITE_ROW)
        return true;
    check(db, status);
    sqlite3_reset(statement);
    return false;
}

int db_finish(struct db *db, sqlite3_stmt *statement)
{
    db_row(db, statement);
    return db_failed(db) ? 0 : sqlite3_changes(db->handle);
}

int64_t db_first_number(struct db *db, sqlite3_stmt *statement)
{
    if (!db_row(db, statement))
        return 0;
    int64_t number = sqlite3_column_int64(statement, 0);
    sqlite3_reset(statement);
    return number;
}

const char *db_text(sqlite3_stmt *statement, int column)
{
    const char *text = (const char *)sqlite3_column_text(statement, column);
    return text ? text : "";
}

void db_bits(sqlite3_stmt *statement, int column, struct bits *bits)
{
    const void *bytes = sqlite3_column_blob(statement, column);
    size_t count = MIN((size_t)sqlite3_column_bytes(statement, column), sizeof bits->bytes);
    *bits = (struct bits){.length = (uint16_t)(8 * count)};
    if (count)
        memcpy(bits->bytes, bytes, count);
}

int db_choice_or_damage(sqlite3_stmt *statement, int column, int count, bool *is_damaged)
{
    int64_t value = sqlite3_column_int64(statement, column);
    bool is_known = value >= 0 && value < count;
    *is_damaged |= !is_known;
    return is_known ? (int)value : 0;
}

int db_choice(struct db *db, sqlite3_stmt *statement, int column, int count)
{
    bool is_damaged = false;
    int value = db_choice_or_damage(statement, column, count, &is_damaged);
    if (is_damaged)
        db_fail(db, "the store holds a state that does not exist");
    return value;
}

bool db_has_moved(struct db *db)
{
    int has_moved = 0;
    sqlite3_file_control(db->handle, "main", SQLITE_FCNTL_HAS_MOVED, &has_moved);
    /* Ask only for the inode: once a file's times are read, Linux updates them at each next write,
     * which slows the next fsync. */
    struct statx wal;
    if (statx(AT_FDCWD, sqlite3_filename_wal(sqlite3_db_filename(db->handle, "main")), 0, STATX_INO,
              &wal))
        return has_moved || db->wal_inode;
    db->wal_inode = db->wal_inode ? db->wal_inode : wal.stx_ino;
    return has_moved || db->wal_inode != wal.stx_ino;
}

void db_forget_failure(struct db *db)
{
    db->error[0] = '\0';
    db->error_code = SQLITE_OK;
}

void db_forget_changes(struct db *db, size_t kept_events)
{
    db->event_count = kept_events;
    db->kept_template = 0;
}

void db_begin(struct db *db, bool writing)
{
    db_forget_failure(db);
    db_forget_changes(db, 0);
    db_run(db, writing ? "BEGIN IMMEDIATE" : "BEGIN");
    db->now = clock_wall_ms();
}

bool db_commit(struct db *db)
{
    bool is_tried = !db_failed(db);
    db_run(db, "COMMIT");
    /* A failed write leaves no commit record in the WAL, as that comes last; a failed fsync may. */
    int code = sqlite3_extended_errcode(db->handle);
    db->is_in_doubt =
        is_tried && db_failed(db) && code != SQLITE_FULL && code != SQLITE_IOERR_WRITE;
    if (!db_failed(db))
        return true;
    /* After some errors SQLite has rolled back by itself; this ROLLBACK then fails harmlessly. */
    sqlite3_exec(db->handle, "ROLLBACK", NULL, NULL, NULL);
    db->event_count = 0;
    return false;
}
