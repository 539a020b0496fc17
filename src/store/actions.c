#include "store/actions.h"

#include "base/clock.h"
#include "base/text.h"
#include "store/db.h"
#include "store/holds.h"
#include "store/labels.h"

void actions_record(struct db *db, const char *name, const char *printer,
                    const struct job_record *job, int number, const char *actor)
{
    db_run(db, "INSERT INTO actions VALUES (?, ?, ?, ?, ?, ?)", "ltTTLI", clock_wall_ms(), name,
           actor, printer, job ? job->key : (int64_t)0, number);
    struct event *event = db_event(db, EVENT_ACTION, job ? job->plan->job.id : "", printer);
    event->cause = name;
    event->number = number;
    TEXT_SET(event->actor, actor);
}

void actions_cancel(struct db *db, const struct job_record *job, const char *actor)
{
    /* A label under way cannot be called back, but if it fails, its replacement expires at once. */
    int changed = db_run(db, "UPDATE labels SET expires = 1 WHERE job = ? AND state = ?", "li",
                         job->key, LABEL_SENDING);
    changed += labels_cancel(db, job->key, REASON_REQUESTED);
    if (changed)
        actions_record(db, "cancel", job->printer, job, 0, actor);
}

static bool refuse_replaced(const struct label_record *label, struct faults *faults)
{
    return faults_add(faults, "number", "already_replaced",
                      "label %d has been replaced by label %d; act on that one", label->number,
                      label->replaced_by);
}

bool actions_resolve(struct db *db, const struct job_record *job, const struct label_record *label,
                     enum resolution resolution, const char *actor, struct faults *faults)
{
    static const char *const names[] = {"", "resolve_printed", "resolve_replace",
                                        "resolve_discard"};
    if (label->resolution == resolution)
        return true;
    if (label->state != LABEL_UNKNOWN)
        return faults_add(faults, "number", "wrong_state",
                          "label %d is %s; only an unknown label is resolved", label->number,
                          states_label[label->state]);
    if (label->resolution)
        return faults_add(faults, "outcome", "wrong_state",
                          "label %d has been resolved as \"%s\"; to get another label, reprint it",
                          label->number, states_resolution[label->resolution]);
    if (resolution == RESOLVED_REPLACE && label->replaced_by)
        return refuse_replaced(label, faults);
    if (resolution == RESOLVED_REPLACE &&
        !labels_replace(db, job, label->number, QUEUE_FRONT, 0, faults))
        return false;
    db_run(db, "UPDATE labels SET resolution = ?, changed = ? WHERE job = ? AND number = ?", "illi",
           resolution, clock_wall_ms(), job->key, label->number);
    actions_record(db, names[resolution], job->printer, job, label->number, actor);
    labels_dequeue(db, job, label->number);
    holds_release_own(db, job->printer, HOLD_UNKNOWN, job->key, label->number);
    labels_settle(db, job->key);
    return true;
}

bool actions_reprint(struct db *db, const struct job_record *job, const struct label_record *label,
                     const char *actor, struct faults *faults)
{
    if (label->replaced_by)
        return refuse_replaced(label, faults);
    if (db_number(db, "SELECT position IS NOT NULL FROM labels WHERE job = ? AND number = ?", "li",
                  job->key, label->number))
        return faults_add(faults, "number", "wrong_state", "label %d is %s; %s", label->number,
                          states_label[label->state],
                          label->state == LABEL_UNKNOWN ? "resolve it, with the outcome \"replace\""
                                                        : "wait until it has been printed");
    if (job->printer[0] && !job->plan->printer)
        return faults_add(faults, "printer", "unknown_printer",
                          "the config no longer has printer %s; send a new job", job->printer);
    if (!labels_replace(db, job, label->number, QUEUE_BACK, 0, faults))
        return false;
    actions_record(db, "reprint", job->printer, job, label->number, actor);
    labels_settle(db, job->key);
    return true;
}

void actions_pause(struct db *db, const char *printer, const char *actor)
{
    actions_record(db, "pause", printer, NULL, 0, actor);
    holds_set(db, printer, HOLD_OPERATOR, NULL, 0, "");
}

bool actions_resume(struct db *db, const char *printer, const char *actor, struct faults *faults)
{
    bool released = holds_release(db, printer, HOLD_OPERATOR);
    released |= holds_release(db, printer, HOLD_VOIDS);
    released |= holds_release(db, printer, HOLD_CANNOT_PRINT);
    if (released) {
        actions_record(db, "resume", printer, NULL, 0, actor);
        return true;
    }
    struct queue_record queue;
    holds_read_queue(db, printer, &queue);
    for (size_t i = 0; i < queue.hold_count; i++)
        faults_add(faults, "printer", states_hold[queue.holds[i].hold].code,
                   "A resume does not release this hold. %s",
                   states_hold[queue.holds[i].hold].message);
    return !queue.hold_count;
}
