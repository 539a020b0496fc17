#include "store/queue.h"

#include "base/clock.h"
#include "store/db.h"
#include "store/holds.h"
#include "store/labels.h"

/* Test labels join at the front, so only the first few need be looked at to find one. */
static bool find_next(struct db *db, const char *printer, int64_t *key, int *number)
{
    sqlite3_stmt *row = db_query(
        db,
        "SELECT job, number FROM (SELECT job, number, state, flags FROM labels INDEXED BY queue"
        " WHERE printer = ? AND position IS NOT NULL ORDER BY position LIMIT 16)"
        " WHERE state = ? AND (flags & ? OR NOT ?)",
        "tiii", printer, LABEL_QUEUED, FLAG_TEST, holds_any(db, printer));
    if (!db_row(db, row))
        return false;
    *key = sqlite3_column_int64(row, 0);
    *number = sqlite3_column_int(row, 1);
    sqlite3_reset(row);
    return true;
}

/* Why the config of today keeps a job from printing, or NULL. */
static const char *find_obstacle(const struct job_record *job, const struct printer_config *printer)
{
    const struct plan *plan = job->plan;
    struct label label;
    bool drawable = records_build_label(job, job->labels, &label);
    label_free(&label);
    if (!drawable)
        return "its template is gone, or no longer holds it";
    if (plan->job.lock == LOCK_PASSWORD && !printer->access_password)
        return "its tag is to be locked, but the printer has no access_password";
    if (16 * bits_words(&job->labels[0].epc) > (size_t)printer->tag_bits)
        return "its EPC is longer than the printer's tag_bits";
    return NULL;
}

bool queue_claim(struct db *db, struct site *site, const struct printer_config *printer,
                 struct job_record *job)
{
    int64_t key;
    int number;
    queue_expire(db);
    if (!find_next(db, printer->name, &key, &number))
        return false;
    /* The dpi setting may have been corrected since the job was accepted. */
    db_run(db, "UPDATE jobs SET dpi = ?1 WHERE key = ?2 AND dpi != ?1", "il", printer->dpi, key);
    if (!records_read_job(db, site, key, job) || !records_read_label(db, job, number))
        return false;
    const char *obstacle = find_obstacle(job, printer);
    if (obstacle) {
        holds_set(db, printer->name, HOLD_CANNOT_PRINT, job, number, obstacle);
        return false;
    }
    db_run(db, "UPDATE labels SET state = ?, changed = ? WHERE job = ? AND number = ?", "illi",
           LABEL_SENDING, clock_wall_ms(), key, number);
    db_run(db, "UPDATE jobs SET state = ?1 WHERE key = ?2 AND state != ?1", "il", JOB_PRINTING,
           key);
    labels_note(db, job, number, LABEL_SENDING, REASON_NONE);
    return true;
}

static void count_voids(struct db *db, const struct printer_config *printer,
                        const struct job_record *job, const struct outcome *outcome)
{
    if (outcome->state == LABEL_VERIFIED || outcome->state == LABEL_SENT)
        db_run(db, "UPDATE printers SET voids = 0 WHERE name = ?", "t", job->printer);
    /* Otherwise a printer that never confirms would use up its roll on one label. */
    bool is_retried = outcome->state == LABEL_UNKNOWN && outcome->reason != REASON_RESTART &&
                      printer->on_unknown == ON_UNKNOWN_REPLACE;
    if (outcome->state != LABEL_VOID && !is_retried)
        return;
    db_run(db, "UPDATE printers SET voids = voids + 1 WHERE name = ?", "t", job->printer);
    if (db_number(db, "SELECT voids FROM printers WHERE name = ?", "t", job->printer) >=
        printer->max_voids)
        holds_set(db, job->printer, HOLD_VOIDS, job, job->labels[0].number,
                  states_reason[outcome->reason].message);
}

static void note_warning(struct db *db, const char *job, const char *printer, int number,
                         enum label_flag flag)
{
    struct event *event = db_event(db, EVENT_WARNING, job, printer);
    event->number = number;
    event->cause = flag == FLAG_CHECK_PRINT ? "check_print" : "same_tid";
}

static void record(struct db *db, const struct job_record *job, const struct outcome *outcome)
{
    int number = job->labels[0].number;
    db_run(db,
           "UPDATE labels SET state = ?, reason = ?, flags = flags | ?, tid = ?, read_back = ?, "
           "changed = ?"
           " WHERE job = ? AND number = ?",
           "iIiTTlli", outcome->state, outcome->reason, outcome->flags, outcome->tid,
           outcome->read_back, clock_wall_ms(), job->key, number);
    labels_note(db, job, number, outcome->state, outcome->reason);
    if (outcome->flags & FLAG_CHECK_PRINT)
        note_warning(db, job->plan->job.id, job->printer, number, FLAG_CHECK_PRINT);
    if (outcome->reason == REASON_SAME_TID)
        queue_flag_last(db, job->printer, FLAG_SAME_TID);
}

void queue_finish(struct db *db, const struct printer_config *printer, const struct job_record *job,
                  const struct outcome *outcome)
{
    int number = job->labels[0].number;
    bool is_test = job->labels[0].flags & FLAG_TEST;
    int policy = is_test ? ON_UNKNOWN_SKIP : printer ? printer->on_unknown : ON_UNKNOWN_HOLD;
    bool is_unknown = outcome->state == LABEL_UNKNOWN;
    record(db, job, outcome);
    if (outcome->state == LABEL_QUEUED)
        return;
    db_run(db, "UPDATE printers SET last_job = ?, last_number = ? WHERE name = ?", "lit", job->key,
           number, job->printer);
    if (printer && !is_test)
        count_voids(db, printer, job, outcome);
    if (is_unknown && policy == ON_UNKNOWN_HOLD) {
        db_run(db, "UPDATE labels SET expires = NULL WHERE job = ? AND number = ?", "li", job->key,
               number);
        holds_set(db, job->printer, HOLD_UNKNOWN, job, number,
                  states_reason[outcome->reason].message);
        return;
    }
    /* The replacement inherits the deadline, which a cancellation has brought forward. */
    int64_t expires = db_number(db, "SELECT expires FROM labels WHERE job = ? AND number = ?", "li",
                                job->key, number);
    if (is_unknown ? policy == ON_UNKNOWN_REPLACE : outcome->state == LABEL_VOID && !is_test)
        labels_replace(db, job, number, QUEUE_FRONT, expires, NULL);
    labels_dequeue(db, job, number);
    labels_settle(db, job->key);
}

void queue_flag_last(struct db *db, const char *printer, enum label_flag flag)
{
    sqlite3_stmt *row = db_query(
        db, "SELECT key, last_number, id FROM printers JOIN jobs ON key = last_job WHERE name = ?",
        "t", printer);
    while (db_row(db, row)) {
        int number = sqlite3_column_int(row, 1);
        if (db_run(db,
                   "UPDATE labels SET flags = flags | ?1 WHERE job = ?2 AND number = ?3 AND NOT "
                   "flags & ?1 AND state != ?4",
                   "ilii", flag, (int64_t)sqlite3_column_int64(row, 0), number, LABEL_VOID))
            note_warning(db, db_text(row, 2), printer, number, flag);
    }
}

static bool read_interrupted(struct db *db, struct site *site, struct job_record *job)
{
    sqlite3_stmt *row = db_query(
        db,
        "SELECT job, number FROM labels INDEXED BY queue WHERE position IS NOT NULL AND state = ?",
        "i", LABEL_SENDING);
    if (!db_row(db, row))
        return false;
    int64_t key = sqlite3_column_int64(row, 0);
    int number = sqlite3_column_int(row, 1);
    sqlite3_reset(row);
    return records_read_job(db, site, key, job) && records_read_label(db, job, number);
}

void queue_recover(struct db *db, struct site *site)
{
    static const struct outcome interrupted = {.state = LABEL_UNKNOWN, .reason = REASON_RESTART};
    struct job_record job = {0};
    while (read_interrupted(db, site, &job)) {
        queue_finish(db, job.plan->printer, &job, &interrupted);
        records_free(&job);
    }
    records_free(&job);
}

void queue_expire(struct db *db)
{
    int64_t key;
    do {
        key = db_number(
            db,
            "SELECT job FROM labels INDEXED BY queue_by_expiry WHERE expires <= ? AND state = ?",
            "li", clock_wall_ms(), LABEL_QUEUED);
    } while (key && labels_cancel(db, key, REASON_EXPIRED));
}

void queue_hold_orphans(struct db *db, const struct config *config)
{
    sqlite3_stmt *row = db_query(db, "SELECT name FROM printers WHERE waiting", "");
    while (db_row(db, row))
        if (!config_printer(config, db_text(row, 0)))
            holds_set(db, db_text(row, 0), HOLD_CANNOT_PRINT, NULL, 0,
                      "the config has no such printer");
}
