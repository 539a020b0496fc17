#include "store/backup.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "store/db/schema.h"
#include "store/db/state_dir.h"
#include "store/record/journal.h"
#include "store/record/label_state.h"
#include "store/record/nodes.h"
#include "store/upgrade.h"

enum {
    ID_GAP = 100000000
};

static bool close_db(struct db *db, const char *source, struct errors *errors)
{
    bool valid =
        !db_failed(db) || errors_refuse_at(errors, source, 0, "cannot be copied: %s", db->error);
    db_close(db);
    return valid;
}

static bool copy(const char *source, bool is_store, const char *target, struct errors *errors)
{
    struct stat status;
    if (access(source, R_OK) || stat(source, &status))
        return errors_refuse_at(errors, source, 0, "cannot be read: %s", strerror(errno));
    if (!S_ISREG(status.st_mode))
        return errors_refuse_at(errors, source, 0, "is not a file");
    /* Without a log, reading would keep a daemon from starting. */
    bool needs_wal = is_store && state_dir_is_closed(source);
    struct db db = {0};
    db_open(&db, source, SQLITE_OPEN_READWRITE);
    if (!schema_check(&db))
        db_fail(&db, "it holds no store");
    if (needs_wal)
        schema_start_wal(&db);
    db_run(&db, "VACUUM INTO ?", target);
    if (needs_wal && !db_failed(&db)) {
        schema_end_wal(&db);
        db_forget_failure(&db);
    }
    return close_db(&db, source, errors);
}

static int64_t next_waiting_job(struct db *db, int64_t after)
{
    return db_number(db,
                     "SELECT min(job) FROM labels INDEXED BY queue_by_job"
                     " WHERE position IS NOT NULL AND job > ?",
                     after);
}

/* The original goes on giving ids to events, and those who follow it keep theirs as cursors. So the
 * copy's go on beyond any that it will reach. */
static void skip_ids(struct db *db)
{
    db->last_id += ID_GAP;
    journal_append(db, NULL, "", "", (struct event){.kind = EVENT_ACTION, .cause = "backup"});
}

/* The original will print what is waiting, so the copy must never send it. */
static void give_up_waiting(struct db *db)
{
    for (int64_t key = 0; (key = next_waiting_job(db, key));) {
        struct job_record job = {0};
        if (records_read_job(db, key, &job)) {
            label_state_change_waiting(db, &job, (struct label_change){.mark = MARK_PASSED_OVER},
                                       false);
            label_state_change_waiting(
                db, &job, (struct label_change){.mark = MARK_RESTORED, .reason = REASON_RESTORED},
                false);
            label_state_settle_job(db, &job);
        }
        records_free(&job);
    }
}

static void check_intact(struct db *db)
{
    sqlite3_stmt *row = db_query(db, "PRAGMA quick_check(1)");
    while (db_row(db, row))
        if (strcmp(db_text(row, 0), "ok") != 0)
            db_fail(db, "it is damaged");
}

bool backup_copy(const char *source, bool is_store, const char *target, unsigned *nodes,
                 struct errors *errors)
{
    if (!state_dir_check_wal(source, errors) || !copy(source, is_store, target, errors))
        return false;
    struct db db = {0};
    db_open(&db, target, SQLITE_OPEN_READWRITE);
    db_begin(&db, true);
    check_intact(&db);
    *nodes |= nodes_known(&db);
    nodes_spend(&db, *nodes);
    if (schema_check(&db) == 1) {
        upgrade_give_up_waiting(&db);
    } else {
        schema_load_counts(&db);
        skip_ids(&db);
        give_up_waiting(&db);
    }
    /* The daemon that first opens the copy drops this table. */
    db_script(&db, "DELETE FROM holds; CREATE TABLE IF NOT EXISTS unopened (unused)");
    db_commit(&db);
    return close_db(&db, source, errors);
}

/* The copy gets its name last, so that a file of that name is always whole and marked. */
bool backup_write(const char *state_dir, int node, const char *target, struct errors *errors)
{
    if (!access(target, F_OK))
        return errors_refuse_at(errors, target, 0, "exists already; a backup goes to a new file");
    struct buf source = {0};
    struct buf partial = {0};
    struct buf nodes_path = {0};
    buf_printf(&source, "%s/" STATE_DIR_STORE, state_dir);
    buf_printf(&partial, "%s.partial", target);
    buf_printf(&nodes_path, "%s/" NODES_FILE, state_dir);
    unlink(partial.data);
    unsigned nodes = 1u << node | nodes_read_file(nodes_path.data);
    bool valid = backup_copy(source.data, true, partial.data, &nodes, errors);
    const char *cause = valid ? file_rename(partial.data, target) : NULL;
    if (cause)
        valid = errors_refuse_at(errors, target, 0, "cannot be written: %s", cause);
    unlink(partial.data);
    buf_free(&source);
    buf_free(&partial);
    buf_free(&nodes_path);
    return valid;
}
