#include "store/ops/applicator.h"

#include "base/text.h"
#include "job/recall_facts.h"
#include "store/db/db.h"
#include "store/record/holds.h"
#include "store/record/label_state.h"
#include "store/record/printers.h"

/* Whether an AI is a variable count (30) or a measure, 31nn-36nn (General Specifications 3.6). */
static bool is_measure(const char *code)
{
    return !strcmp(code, "30") ||
           (strlen(code) == 4 && code[0] == '3' && text_index("123456", code[1]) >= 0);
}

bool applicator_is_weighed(const struct job *job)
{
    for (size_t i = 0; i < job->data.count; i++)
        if (is_measure(job->data.items[i].code))
            return job->quantity == 1;
    return false;
}

/* Returns the reason why an applicator would put this weighed label on a wrong box, or NULL. */
static const char *find_obstacle(const struct dispatch *dispatch)
{
    if (dispatch->label.flags & FLAG_EXTRA)
        return "it is a further label for a weighed box, and this applicator would put it on "
               "another box; move it to a printer that is no applicator";
    if (1 + dispatch->job.spec->copies != dispatch->printer->labels_per_box)
        return "the job's label and its copies are not as many as this applicator's "
               "labels_per_box, so a weight would go on the wrong box; correct that setting, or "
               "the job's copies";
    return NULL;
}

bool applicator_admit(struct db *db, const struct dispatch *dispatch)
{
    const struct job_record *job = &dispatch->job;
    const char *printer = dispatch->printer->name;
    struct queue_record queue = printers_read_queue(db, printer);
    if (!applicator_is_weighed(job->spec) || dispatch->label.flags & FLAG_TEST ||
        !queue.is_applicator)
        return true;
    const char *obstacle = find_obstacle(dispatch);
    if (obstacle)
        holds_set(db, printer, HOLD_CANNOT_PRINT, job, dispatch->label.number, obstacle);
    else if (queue.is_out_of_step)
        holds_set(db, printer, HOLD_OUT_OF_STEP, job, dispatch->label.number, "");
    return !obstacle && !queue.is_out_of_step;
}

enum on_void applicator_choose_after_void(const struct dispatch *dispatch)
{
    const struct job *job = dispatch->job.spec;
    enum box_state box = dispatch->outcome.box;
    enum on_void setting =
        dispatch->printer ? (enum on_void)dispatch->printer->on_void : ON_VOID_AUTO;
    if (setting == ON_VOID_REPLACE || setting == ON_VOID_HOLD)
        return setting;
    if (box == BOX_NONE || !applicator_is_weighed(job))
        return setting == ON_VOID_SKIP ? ON_VOID_SKIP : ON_VOID_REPLACE;
    /* Never skip the label of a box that has yet to arrive: it would get the next box's label. */
    if (box == BOX_TO_COME)
        return setting == ON_VOID_SKIP ? ON_VOID_HOLD : ON_VOID_REPLACE;
    /* With copies, this box takes more labels; without a hold it would take the next box's. */
    if (job->copies)
        return ON_VOID_HOLD;
    return box == BOX_GONE || setting == ON_VOID_SKIP ? ON_VOID_SKIP : ON_VOID_HOLD;
}

/* Releases any old HOLD_OUT_OF_STEP, so that applicator_admit() sets it with the next label. */
void applicator_mark_out_of_step(struct db *db, const char *printer)
{
    printers_set_out_of_step(db, printer, true);
    holds_release(db, printer, HOLD_OUT_OF_STEP);
}

bool applicator_confirm_step(struct db *db, const char *printer)
{
    if (!holds_release(db, printer, HOLD_OUT_OF_STEP))
        return false;
    printers_set_out_of_step(db, printer, false);
    return true;
}

static bool is_case_label_next(struct db *db, const char *printer)
{
    return db_number(db,
                     "SELECT is_for_cases FROM labels INDEXED BY queue CROSS JOIN jobs"
                     " WHERE labels.printer = ? AND position IS NOT NULL AND key = job"
                     " ORDER BY position LIMIT 1",
                     printer);
}

static bool is_replaced(struct db *db, const struct dispatch *dispatch)
{
    return db_number(db, "SELECT replaced_by FROM labels WHERE job = ? AND number = ?",
                     dispatch->job.key, dispatch->label.number);
}

/* Whether the queue may now have one label more or fewer than there are boxes to come. A weighed
 * label that ends as unknown is left out here, since it holds the queue anyway. */
static bool may_upset_count(struct db *db, const struct dispatch *dispatch)
{
    const struct job_record *job = &dispatch->job;
    const struct outcome *outcome = &dispatch->outcome;
    bool is_extra = dispatch->label.flags & (FLAG_TEST | FLAG_EXTRA);
    bool is_weighed = applicator_is_weighed(job->spec);
    if (outcome->box == BOX_NONE)
        return false;
    if (outcome->box == BOX_TO_COME)
        return !is_extra && !is_weighed && outcome->reason != REASON_WITHDRAWN &&
               !is_replaced(db, dispatch);
    if (is_extra)
        return true;
    /* A label that is not a case's, such as a pallet's, may have gone onto the next case's box. */
    if (!recall_is_for_cases(job->spec) && is_case_label_next(db, dispatch->label.printer))
        return true;
    if (is_weighed)
        return false;
    bool is_auto = !dispatch->printer || dispatch->printer->on_void == ON_VOID_AUTO;
    return outcome->state == LABEL_UNKNOWN || (outcome->state == LABEL_VOID && is_auto);
}

void applicator_follow_outcome(struct db *db, const struct dispatch *dispatch)
{
    if (may_upset_count(db, dispatch))
        applicator_mark_out_of_step(db, dispatch->label.printer);
}

/* The queue stays in step if the leftover caused a hold, since the operator will then see where it
 * went; or if it was withdrawn, since no label is expected for its box. */
void applicator_follow_leftover(struct db *db, const char *printer, struct label_key leftover)
{
    if (!holds_names(db, printer, HOLD_UNKNOWN, leftover) &&
        !holds_names(db, printer, HOLD_VOID_LABEL, leftover) &&
        db_number(db, "SELECT reason NOT IN (?, ?) FROM labels WHERE job = ? AND number = ?",
                  REASON_WITHDRAWN, REASON_MAYBE_WITHDRAWN, leftover.job, leftover.number))
        applicator_mark_out_of_step(db, printer);
}

/* Labels and boxes stay paired only if an applicator's whole queue moves to an empty queue. */
bool applicator_would_stay_in_step(struct db *db, const char *from, const char *to)
{
    struct queue_record queue = printers_read_queue(db, from);
    return queue.is_applicator && !queue.is_out_of_step && !printers_read_queue(db, to).waiting &&
           !db_number(db, "SELECT 1 FROM holds WHERE printer = ? AND hold IN (?, ?)", from,
                      HOLD_VOID_LABEL, HOLD_NO_REPLACEMENT) &&
           !db_number(db,
                      "SELECT 1 FROM labels INDEXED BY queue WHERE printer = ?"
                      " AND position IS NOT NULL AND state != ?",
                      from, LABEL_QUEUED);
}

void applicator_mark_unlabelled(struct db *db, const struct job_record *job,
                                const struct label_record *label)
{
    if (label->copy_of || label->replaced_by || label->flags & (FLAG_TEST | FLAG_UNLABELLED))
        return;
    if (!printers_read_queue(db, label->printer).is_applicator &&
        !printers_read_queue(db, job->printer).is_applicator)
        return;
    label_state_change(db, job,
                       (struct label_change){.mark = MARK_UNLABELLED,
                                             .number = label->number,
                                             .flags = FLAG_UNLABELLED});
}
