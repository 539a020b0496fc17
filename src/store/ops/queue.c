#include "store/ops/queue.h"

#include <stdio.h>

#include "base/text.h"
#include "store/db/db.h"
#include "store/ops/applicator.h"
#include "store/ops/replacements.h"
#include "store/record/column_codec.h"
#include "store/record/epc_write_mode.h"
#include "store/record/holds.h"
#include "store/record/layouts.h"

/* Test labels join at the front, so only the first few need be looked at to find one. */
static bool find_next(struct db *db, const char *printer, int64_t *key, int *number)
{
    sqlite3_stmt *row = db_query(
        db,
        "SELECT job, number FROM (SELECT job, number, state, flags FROM labels INDEXED BY queue"
        " WHERE printer = ? AND position IS NOT NULL ORDER BY position LIMIT 16)"
        " WHERE state = ? AND (flags & ? OR NOT ?)",
        printer, LABEL_QUEUED, FLAG_TEST, holds_any(db, printer));
    if (!db_row(db, row))
        return false;
    *key = sqlite3_column_int64(row, 0);
    *number = sqlite3_column_int(row, 1);
    sqlite3_reset(row);
    return true;
}

/* Cancels the job's expired labels, and gives their count. A weighed label expires when its box
 * must have passed; a deadline that lies before the job stands for a cancel. */
static int expire(struct db *db, const struct job_record *job)
{
    struct job_record expired = {.key = job->key};
    if (applicator_is_weighed(job->spec))
        records_read_label(db, &expired,
                           (int)db_number(db,
                                          "SELECT number FROM labels INDEXED BY queue_by_job WHERE "
                                          "job = ? AND position IS NOT NULL"
                                          " AND state = ? AND expires BETWEEN ? AND ?",
                                          job->key, LABEL_QUEUED, job->created, db->now));
    int count = labels_cancel(db, job, REASON_EXPIRED);
    if (expired.label_count)
        applicator_mark_unlabelled(db, job, expired.labels);
    records_free(&expired);
    return count;
}

/* Cancels on the way what has expired since the last chores. */
static bool read_next(struct db *db, const char *printer, struct job_record *job)
{
    int64_t key;
    int number;
    while (find_next(db, printer, &key, &number) && records_read_with_label(db, key, number, job)) {
        if (!job->labels->expires || job->labels->expires > db->now)
            return true;
        expire(db, job);
        records_free(job);
    }
    return false;
}

static bool has_any_left(struct db *db, int64_t key)
{
    return db_number(db, "SELECT 1 FROM labels WHERE job = ? AND state NOT IN (?, ?)", key,
                     LABEL_QUEUED, LABEL_CANCELLED);
}

/* Once a label has left, the job's dpi is history; a later one shows its own in its symbols. */
static void store_new_plan(struct db *db, struct job_record *job)
{
    if (!job->layout)
        buf_truncate(&job->warnings, 0);
    codec_add_warnings(&job->plan->warnings, &job->warnings);
    job->layout = layouts_keep(db, job->plan->template);
    db_run(db, "UPDATE jobs SET dpi = iif(?, dpi, ?), layout = ?, warnings = ? WHERE key = ?",
           has_any_left(db, job->key), job->setup.dpi, job->layout,
           binding_bytes(job->warnings.data, job->warnings.length), job->key);
}

static bool claim(struct db *db, struct site *site, const struct printer_config *printer,
                  struct job_record *job)
{
    if (!read_next(db, printer->name, job) || !applicator_admit(db, printer, job))
        return false;
    struct label_record *label = job->labels;
    /* The label may have been moved since the job was accepted, or the dpi setting corrected. */
    bool is_as_accepted = job->layout && job->setup.dpi == printer->dpi;
    layouts_plan_for(db, site, job, printer);
    const struct explained *obstacle = layouts_find_obstacle(job, label, &label->symbols);
    if (obstacle) {
        holds_set(db, printer->name, HOLD_CANNOT_PRINT, job, label->number, obstacle->message);
        return false;
    }
    if (!is_as_accepted)
        store_new_plan(db, job);
    label->dpi = printer->dpi;
    label->write = epc_write_mode_choose(db, printer, job->spec, label);
    return label_state_change(db, job,
                              (struct label_change){.mark = MARK_SENDING,
                                                    .number = label->number,
                                                    .symbols = &label->symbols,
                                                    .dpi = label->dpi,
                                                    .write = label->write});
}

static int64_t time_left(const struct db *db, const struct label_record *label)
{
    return label->expires ? label->expires - db->now : INT64_MAX;
}

void queue_take_next(struct db *db, struct dispatch *dispatch)
{
    if (claim(db, dispatch->site, dispatch->printer, &dispatch->job))
        dispatch->time_left = time_left(db, dispatch->job.labels);
    else
        records_free(&dispatch->job);
}

static void warn_of_prints(struct db *db, const struct label_list *spoiled)
{
    for (size_t i = 0; i < spoiled->count; i++)
        outcome_warn(db, spoiled->items[i], FLAG_CHECK_PRINT);
}

static void note_waiting(struct db *db, const struct dispatch *dispatch,
                         const struct label_record *stored)
{
    const struct outcome *outcome = &dispatch->outcome;
    if (stored->reason == REASON_WAITING && !strcmp(stored->tid, outcome->tid))
        return;
    label_state_change(db, &dispatch->job,
                       (struct label_change){.mark = MARK_WAITING,
                                             .number = stored->number,
                                             .reason = REASON_WAITING,
                                             .tid = outcome->tid});
    db_run(db, "UPDATE printers SET attempt = ? WHERE name = ?", dispatch->attempt,
           stored->printer);
}

void queue_review(struct db *db, const struct review *review)
{
    struct dispatch *dispatch = review->dispatch;
    struct label_key key = {dispatch->job.key, dispatch->job.labels->number};
    warn_of_prints(db, &review->spoiled);
    if (dispatch->outcome.flags & FLAG_CHECK_PRINT)
        outcome_warn(db, key, FLAG_CHECK_PRINT);
    struct job_record stored = {.key = key.job};
    if (records_read_label(db, &stored, key.number)) {
        dispatch->time_left = time_left(db, stored.labels);
        if (dispatch->outcome.reason == REASON_WAITING)
            note_waiting(db, dispatch, stored.labels);
    }
    records_free(&stored);
}

void queue_note(struct db *db, const struct printer_news *news)
{
    const struct printer_config *printer = news->printer;
    char detail[80];
    snprintf(detail, sizeof detail, "The printer reports %d dpi, and the setting is %d.", news->dpi,
             printer->dpi);
    if (news->dpi == printer->dpi)
        holds_release(db, printer->name, HOLD_DPI);
    else if (news->dpi)
        holds_set(db, printer->name, HOLD_DPI, NULL, 0, detail);
    if (news->mode)
        applicator_note_mode(db, printer->name, news->mode == MODE_APPLICATOR);
    if (news->has_applied_foreign_label)
        applicator_mark_out_of_step(db, printer->name);
    if (news->vanished.job && news->mode == MODE_APPLICATOR)
        applicator_follow_stray(db, printer->name, news->vanished);
    warn_of_prints(db, &news->spoiled);
    if (news->withdrawn.job)
        outcome_warn(db, news->withdrawn, FLAG_WITHDRAWN);
    /* New settings may have removed the obstacle; if not, the next claim finds it again. */
    if (news->has_new_settings)
        holds_release(db, printer->name, HOLD_CANNOT_PRINT);
}

/* Steps to the next printer, by name, that has a label under way. */
static bool read_interrupted(struct db *db, char printer[CONFIG_NAME_SIZE], struct job_record *job)
{
    sqlite3_stmt *row = db_query(db,
                                 "SELECT job, number FROM labels INDEXED BY queue WHERE printer > ?"
                                 " AND position IS NOT NULL AND state = ? ORDER BY printer",
                                 printer, LABEL_SENDING);
    if (!db_row(db, row))
        return false;
    int64_t key = sqlite3_column_int64(row, 0);
    int number = sqlite3_column_int(row, 1);
    sqlite3_reset(row);
    if (!records_read_with_label(db, key, number, job))
        return false;
    memcpy(printer, job->labels->printer, CONFIG_NAME_SIZE);
    return true;
}

static void plan_dispatch(struct db *db, struct dispatch *dispatch)
{
    if (dispatch->printer)
        layouts_plan_for(db, dispatch->site, &dispatch->job, dispatch->printer);
    else
        layouts_plan(db, dispatch->site, &dispatch->job);
}

void queue_recover(struct db *db, struct site *site)
{
    struct dispatch dispatch = {.site = site};
    for (char name[CONFIG_NAME_SIZE] = ""; read_interrupted(db, name, &dispatch.job);) {
        dispatch.printer = config_printer(&site->config, name);
        dispatch.outcome = (struct outcome){.state = LABEL_UNKNOWN, .reason = REASON_RESTART};
        plan_dispatch(db, &dispatch);
        if (dispatch.job.labels->reason != REASON_WAITING || !dispatch.printer ||
            !dispatch.printer->status)
            outcome_record(db, &dispatch);
        records_free(&dispatch.job);
    }
    records_free(&dispatch.job);
}

static struct label_key find_stray(struct db *db, const char *printer)
{
    struct queue_record queue;
    holds_read_queue(db, printer, &queue);
    bool is_open = db_number(
        db,
        "SELECT 1 FROM labels WHERE job = ? AND number = ? AND state IN (?, ?) AND NOT flags & ?",
        queue.last_job, queue.last_number, LABEL_UNKNOWN, LABEL_VOID, FLAG_WITHDRAWN);
    return (struct label_key){is_open ? queue.last_job : 0, queue.last_number};
}

void queue_adopt(struct db *db, struct adoption *adoption)
{
    struct dispatch *dispatch = adoption->dispatch;
    const char *printer = dispatch->printer->name;
    sqlite3_stmt *row =
        db_query(db,
                 "SELECT job, number, attempt FROM printers CROSS JOIN labels INDEXED BY queue"
                 " WHERE name = ?1 AND printer = ?1 AND position IS NOT NULL AND state = ?2",
                 printer, LABEL_SENDING);
    if (!db_row(db, row)) {
        adoption->stray = find_stray(db, printer);
        return;
    }
    struct label_key key = {sqlite3_column_int64(row, 0), sqlite3_column_int(row, 1)};
    TEXT_SET(dispatch->attempt, db_text(row, 2));
    sqlite3_reset(row);
    if (!records_read_with_label(db, key.job, key.number, &dispatch->job))
        return;
    plan_dispatch(db, dispatch);
    dispatch->time_left = time_left(db, dispatch->job.labels);
}

bool queue_expire_one(struct db *db)
{
    struct job_record job = {0};
    int64_t key = db_number(
        db, "SELECT job FROM labels INDEXED BY queue_by_expiry WHERE expires <= ? AND state = ?",
        db->now, LABEL_QUEUED);
    bool has_expired = records_read_job(db, key, &job) && expire(db, &job);
    records_free(&job);
    return has_expired;
}
