#include "store/labels.h"

#include "base/clock.h"
#include "base/text.h"
#include "store/db.h"
#include "store/holds.h"
#include "store/identities.h"

static void count_waiting(struct db *db, const char *printer, int change)
{
    db_run(db,
           "INSERT INTO printers (name, waiting) VALUES (?1, ?2)"
           " ON CONFLICT DO UPDATE SET waiting = waiting + ?2",
           "ti", printer, change);
}

static int64_t first_position(struct db *db, const char *printer, enum queue_end end, size_t count)
{
    if (end == QUEUE_BACK)
        return 1 +
               db_number(
                   db,
                   "SELECT max(position) FROM labels WHERE printer = ? AND position IS NOT NULL",
                   "t", printer);
    return db_number(db,
                     "SELECT min(position) FROM labels WHERE printer = ? AND position IS NOT NULL",
                     "t", printer) -
           (int64_t)count;
}

void labels_add(struct db *db, const struct job_record *job, struct label_record *labels,
                size_t count, enum queue_end end, int64_t expires)
{
    bool queued = job->printer[0] != '\0';
    int64_t position = queued ? first_position(db, job->printer, end, count) : 0;
    for (struct label_record *label = labels; label < labels + count; label++) {
        label->state = queued ? LABEL_QUEUED : LABEL_ENCODED;
        db_run(db,
               "INSERT INTO labels (job, number, state, identity, epc, flags, replaces, printer, "
               "position, expires)"
               " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
               queued ? "liiTbiItlL" : "liiTbiITLL", job->key, label->number, label->state,
               label->identity, &label->epc, label->flags, label->replaces, job->printer, position,
               expires);
        position += queued;
    }
    if (queued)
        count_waiting(db, job->printer, (int)count);
}

void labels_note(struct db *db, const struct job_record *job, int number, enum label_state state,
                 enum label_reason reason)
{
    struct event *event = db_event(db, EVENT_LABEL, job->plan->job.id, job->printer);
    event->state = (int)state;
    event->number = number;
    event->count = 1;
    event->cause = states_reason[reason].code;
}

bool labels_replace(struct db *db, const struct job_record *job, int number, enum queue_end end,
                    int64_t expires, struct faults *faults)
{
    const char *own_field = job->plan->tag.own_field;
    if (own_field)
        return faults_add(
            faults, own_field, "own_identity",
            "this label's identity came from the job's %s, so the daemon has no other to "
            "give it; send a new job with a new one",
            own_field);
    struct label_record label = {.replaces = number};
    label.number =
        1 + (int)db_number(db, "SELECT max(number) FROM labels WHERE job = ?", "l", job->key);
    if (!identities_take(db, job, &label, 1, faults))
        return false;
    labels_add(db, job, &label, 1, end, expires);
    db_run(db, "UPDATE labels SET replaced_by = ? WHERE job = ? AND number = ?", "ili",
           label.number, job->key, number);
    labels_note(db, job, label.number, label.state, REASON_NONE);
    return true;
}

void labels_dequeue(struct db *db, const struct job_record *job, int number)
{
    if (db_run(db,
               "UPDATE labels SET printer = NULL, position = NULL, expires = NULL"
               " WHERE job = ? AND number = ? AND position IS NOT NULL",
               "li", job->key, number))
        count_waiting(db, job->printer, -1);
}

/* An event about a job of which only the key is at hand. */
static struct event *note_job(struct db *db, enum event_kind kind, int64_t key)
{
    struct event *event = db_event(db, kind, "", "");
    sqlite3_stmt *row = db_query(db, "SELECT id, printer FROM jobs WHERE key = ?", "l", key);
    while (db_row(db, row)) {
        TEXT_SET(event->job, db_text(row, 0));
        TEXT_SET(event->printer, db_text(row, 1));
    }
    return event;
}

int labels_cancel(struct db *db, int64_t key, enum label_reason reason)
{
    int count = db_run(db,
                       "UPDATE labels SET state = ?3, reason = ?4, changed = ?5, printer = NULL, "
                       "position = NULL, expires = NULL"
                       " WHERE job = ?1 AND state = ?2 AND (?6 OR expires <= ?5)",
                       "liiili", key, LABEL_QUEUED, LABEL_CANCELLED, reason, clock_wall_ms(),
                       reason == REASON_REQUESTED);
    if (!count)
        return 0;
    struct event *event = note_job(db, EVENT_LABEL, key);
    event->state = LABEL_CANCELLED;
    event->count = count;
    event->cause = states_reason[reason].code;
    const struct event noted = *event; /* the next event may move this one */
    count_waiting(db, noted.printer, -count);
    holds_release_own(db, noted.printer, HOLD_CANNOT_PRINT, key, 0);
    labels_settle(db, key);
    return count;
}

/* A job ends as the worst of the labels that nothing has replaced. */
static enum job_state final_state(struct db *db, int64_t key)
{
    enum job_state state = JOB_DONE;
    sqlite3_stmt *row = db_query(
        db, "SELECT DISTINCT state, resolution FROM labels WHERE job = ? AND replaced_by IS NULL",
        "l", key);
    while (db_row(db, row)) {
        int label = sqlite3_column_int(row, 0);
        int resolution = sqlite3_column_int(row, 1);
        if (label == LABEL_VOID || (label == LABEL_UNKNOWN && !resolution))
            state = JOB_FAILED;
        else if (state == JOB_DONE && (label == LABEL_CANCELLED || resolution == RESOLVED_DISCARD))
            state = JOB_CANCELLED;
    }
    return state;
}

void labels_settle(struct db *db, int64_t key)
{
    if (db_number(
            db,
            "SELECT 1 FROM labels INDEXED BY queue_by_job WHERE job = ? AND position IS NOT NULL",
            "l", key)) {
        db_run(db, "UPDATE jobs SET state = ? WHERE key = ? AND state >= ?", "ili", JOB_QUEUED, key,
               JOB_DONE);
        return;
    }
    enum job_state state = final_state(db, key);
    if (db_run(db,
               "UPDATE jobs SET state = ?1 WHERE key = ?2 AND state != ?1 AND printer IS NOT NULL",
               "il", state, key))
        note_job(db, EVENT_ENDED, key)->state = (int)state;
}
