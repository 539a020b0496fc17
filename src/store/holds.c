#include "store/holds.h"

#include "base/clock.h"
#include "base/text.h"
#include "store/db.h"

void holds_set(struct db *db, const char *printer, enum hold hold, const struct job_record *job,
               int number, const char *detail)
{
    if (!db_run(db, "INSERT OR IGNORE INTO holds VALUES (?, ?, ?, ?, ?, ?)", "tilLIT", printer,
                hold, clock_wall_ms(), job ? job->key : (int64_t)0, number, detail))
        return;
    struct event *event = db_event(db, EVENT_HELD, job ? job->plan->job.id : "", printer);
    event->number = number;
    event->cause = states_hold[hold].code;
}

bool holds_release(struct db *db, const char *printer, enum hold hold)
{
    if (!db_run(db, "DELETE FROM holds WHERE printer = ? AND hold = ?", "ti", printer, hold))
        return false;
    if (hold == HOLD_VOIDS)
        db_run(db, "UPDATE printers SET voids = 0 WHERE name = ?", "t", printer);
    db_event(db, EVENT_RELEASED, "", printer)->cause = states_hold[hold].code;
    return true;
}

void holds_release_own(struct db *db, const char *printer, enum hold hold, int64_t key, int number)
{
    if (db_number(db,
                  "SELECT 1 FROM holds WHERE printer = ? AND hold = ? AND job = ? AND number = "
                  "ifnull(?, number)",
                  "tilI", printer, hold, key, number))
        holds_release(db, printer, hold);
}

bool holds_any(struct db *db, const char *printer)
{
    return db_number(db, "SELECT 1 FROM holds WHERE printer = ?", "t", printer);
}

void holds_read_queue(struct db *db, const char *printer, struct queue_record *queue)
{
    *queue = (struct queue_record){0};
    sqlite3_stmt *row =
        db_query(db, "SELECT waiting, voids, last_job, last_number FROM printers WHERE name = ?",
                 "t", printer);
    while (db_row(db, row)) {
        queue->waiting = sqlite3_column_int(row, 0);
        queue->voids = sqlite3_column_int(row, 1);
        queue->last_job = sqlite3_column_int64(row, 2);
        queue->last_number = sqlite3_column_int(row, 3);
    }
    row = db_query(db,
                   "SELECT hold, since, id, number, detail FROM holds LEFT JOIN jobs ON key = job"
                   " WHERE holds.printer = ? ORDER BY since LIMIT ?",
                   "ti", printer, HOLDS);
    while (db_row(db, row)) {
        struct hold_record *hold = &queue->holds[queue->hold_count++];
        hold->hold = (enum hold)db_choice(db, row, 0, HOLDS);
        hold->since = sqlite3_column_int64(row, 1);
        TEXT_SET(hold->job, db_text(row, 2));
        hold->number = sqlite3_column_int(row, 3);
        TEXT_SET(hold->detail, db_text(row, 4));
    }
}
