#include "store/backup.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/mem.h"
#include "store/schema.h"
#include "store/store.h"

static bool close_db(struct db *db, const char *path, struct faults *faults)
{
    bool valid =
        !db_failed(db) || faults_add_at(faults, path, 0, "no backup was made: %s", db->error);
    db_close(db);
    free(db);
    return valid;
}

static bool copy(const char *source, const char *target, struct faults *faults)
{
    struct db *db = mem_alloc(sizeof *db);
    if (db_open(db, source, SQLITE_OPEN_READWRITE) && schema_check(db))
        db_run(db, "VACUUM INTO ?", "t", target);
    return close_db(db, source, faults);
}

static bool mark(const char *path, int node, struct faults *faults)
{
    struct db *db = mem_alloc(sizeof *db);
    db_open(db, path, SQLITE_OPEN_READWRITE);
    db_begin(db, true);
    db_run(db, "INSERT OR IGNORE INTO spent_nodes SELECT node FROM counters UNION SELECT ?", "i",
           node);
    /* The original will print what is waiting, so the copy must never send it. */
    db_run(db,
           "UPDATE labels SET state = ?, reason = ifnull(reason, ?), printer = NULL, position = "
           "NULL, expires = NULL"
           " WHERE position IS NOT NULL",
           "ii", LABEL_UNKNOWN, REASON_RESTORED);
    db_run(db, "UPDATE jobs SET state = ? WHERE printer IS NOT NULL AND state IN (?, ?)", "iii",
           JOB_FAILED, JOB_QUEUED, JOB_PRINTING);
    db_script(db, "UPDATE printers SET waiting = 0; DELETE FROM holds");
    db_commit(db);
    return close_db(db, path, faults);
}

/* The copy gets its name last, so that a file of that name is always whole and marked. */
bool backup_write(const char *state_dir, int node, const char *target, struct faults *faults)
{
    if (!access(target, F_OK))
        return faults_add_at(faults, target, 0, "exists already; a backup goes to a new file");
    struct buf source = {0};
    struct buf partial = {0};
    buf_printf(&source, "%s/" STORE_FILE, state_dir);
    buf_printf(&partial, "%s.partial", target);
    unlink(partial.data);
    bool valid = copy(source.data, partial.data, faults) && mark(partial.data, node, faults);
    if (valid && rename(partial.data, target))
        valid = faults_add_at(faults, target, 0, "cannot be written: %s", strerror(errno));
    unlink(partial.data);
    buf_free(&source);
    buf_free(&partial);
    return valid;
}
