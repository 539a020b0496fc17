#include "store/db.h"

#include <assert.h>
#include <ctype.h>
#include <stdlib.h>

#include "base/mem.h"
#include "base/text.h"

void db_fail(struct db *db, const char *cause)
{
    if (!db_failed(db))
        TEXT_SET(db->error, cause);
}

static bool check(struct db *db, int status)
{
    if (status == SQLITE_OK || status == SQLITE_DONE)
        return true;
    db_fail(db, db->handle ? sqlite3_errmsg(db->handle) : sqlite3_errstr(status));
    return false;
}

bool db_open(struct db *db, const char *path, int flags)
{
    return check(db, sqlite3_open_v2(path, &db->handle, flags | SQLITE_OPEN_NOMUTEX, NULL)) &&
           check(db, sqlite3_busy_timeout(db->handle, 2000));
}

void db_close(struct db *db)
{
    for (size_t i = 0; i < DB_STATEMENTS; i++)
        sqlite3_finalize(db->cache[i].statement);
    sqlite3_close(db->handle);
    free(db->events);
}

void db_script(struct db *db, const char *sql)
{
    if (!db_failed(db))
        check(db, sqlite3_exec(db->handle, sql, NULL, NULL, NULL));
}

static sqlite3_stmt *prepare(struct db *db, const char *sql)
{
    size_t slot = (uintptr_t)sql / 8 % DB_STATEMENTS;
    while (db->cache[slot].sql && db->cache[slot].sql != sql)
        slot = (slot + 1) % DB_STATEMENTS;
    sqlite3_stmt **statement = &db->cache[slot].statement;
    db->cache[slot].sql = sql;
    if (!*statement)
        check(db,
              sqlite3_prepare_v3(db->handle, sql, -1, SQLITE_PREPARE_PERSISTENT, statement, NULL));
    return *statement;
}

static int bind_next(sqlite3_stmt *statement, int place, char type, va_list *arguments)
{
    bool nullable = isupper((unsigned char)type);
    if (type == 'b') {
        const struct bits *bits = va_arg(*arguments, const struct bits *);
        return sqlite3_bind_blob(statement, place, bits->length ? bits->bytes : NULL,
                                 2 * (int)bits_words(bits), SQLITE_STATIC);
    }
    if (type == 't' || type == 'T') {
        const char *text = va_arg(*arguments, const char *);
        return sqlite3_bind_text(statement, place, nullable && !*text ? NULL : text, -1,
                                 SQLITE_STATIC);
    }
    int64_t number =
        type == 'i' || type == 'I' ? va_arg(*arguments, int) : va_arg(*arguments, int64_t);
    return nullable && !number ? sqlite3_bind_null(statement, place)
                               : sqlite3_bind_int64(statement, place, number);
}

static sqlite3_stmt *start(struct db *db, const char *sql, const char *types, va_list *arguments)
{
    sqlite3_stmt *statement = db_failed(db) ? NULL : prepare(db, sql);
    if (!statement)
        return NULL;
    assert((size_t)sqlite3_bind_parameter_count(statement) == strlen(types));
    for (int i = 0; types[i]; i++)
        check(db, bind_next(statement, i + 1, types[i], arguments));
    return statement;
}

sqlite3_stmt *db_query(struct db *db, const char *sql, const char *types, ...)
{
    va_list arguments;
    va_start(arguments, types);
    sqlite3_stmt *statement = start(db, sql, types, &arguments);
    va_end(arguments);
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

int db_run(struct db *db, const char *sql, const char *types, ...)
{
    va_list arguments;
    va_start(arguments, types);
    db_row(db, start(db, sql, types, &arguments));
    va_end(arguments);
    return db_failed(db) ? 0 : sqlite3_changes(db->handle);
}

int64_t db_number(struct db *db, const char *sql, const char *types, ...)
{
    va_list arguments;
    va_start(arguments, types);
    sqlite3_stmt *statement = start(db, sql, types, &arguments);
    va_end(arguments);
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

int db_choice(struct db *db, sqlite3_stmt *statement, int column, int count)
{
    int value = sqlite3_column_int(statement, column);
    if (value >= 0 && value < count)
        return value;
    db_fail(db, "the store holds a state that does not exist");
    return 0;
}

void db_begin(struct db *db, bool writing)
{
    db->error[0] = '\0';
    db->event_count = 0;
    db_run(db, writing ? "BEGIN IMMEDIATE" : "BEGIN", "");
}

bool db_commit(struct db *db)
{
    db_run(db, "COMMIT", "");
    if (!db_failed(db))
        return true;
    /* After some errors SQLite has rolled back by itself, and this then fails harmlessly. */
    sqlite3_exec(db->handle, "ROLLBACK", NULL, NULL, NULL);
    db->event_count = 0;
    return false;
}

struct event *db_event(struct db *db, enum event_kind kind, const char *job, const char *printer)
{
    db->events = mem_grow(db->events, db->event_count, sizeof *db->events);
    struct event *event = &db->events[db->event_count++];
    event->kind = kind;
    TEXT_SET(event->job, job);
    TEXT_SET(event->printer, printer);
    return event;
}
