#include "store/prune.h"

enum {
    ROWS_AT_A_TIME = 200
};

bool prune_some(struct db *db, int64_t before)
{
    int rows = 0;
    while (rows < ROWS_AT_A_TIME) {
        int64_t key = db_number(db,
                                "SELECT key FROM jobs INDEXED BY jobs_by_time WHERE created < ? "
                                "AND state NOT IN (?, ?)",
                                "lii", before, JOB_QUEUED, JOB_PRINTING);
        if (!key)
            break;
        rows += db_run(db, "DELETE FROM labels WHERE job = ?", "l", key);
        rows += db_run(db, "DELETE FROM actions WHERE job = ?", "l", key);
        rows += db_run(db, "DELETE FROM jobs WHERE key = ?", "l", key);
        db_run(db, "UPDATE pruned SET key = max(key, ?)", "l", key);
    }
    rows += db_run(
        db,
        "DELETE FROM actions WHERE rowid IN (SELECT rowid FROM actions INDEXED BY actions_by_time"
        " WHERE time < ? AND job IS NULL LIMIT ?)",
        "li", before, ROWS_AT_A_TIME);
    return rows >= ROWS_AT_A_TIME;
}
