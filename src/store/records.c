#include "store/records.h"

#include <stdlib.h>
#include <sys/param.h>

#include "base/mem.h"
#include "base/text.h"
#include "label/planner.h"
#include "store/db.h"

void records_forget_labels(struct job_record *job)
{
    for (size_t i = 0; i < job->label_count; i++)
        free(job->labels[i].read_back);
    free(job->labels);
    job->labels = NULL;
    job->label_count = 0;
}

void records_free(struct job_record *job)
{
    records_forget_labels(job);
    free(job->actions);
    planner_free(job->plan);
    *job = (struct job_record){0};
}

bool records_build_label(const struct job_record *job, const struct label_record *record,
                         struct label *label)
{
    bool whole = label_build(label, job->plan, record->identity, NULL, NULL);
    label->bits = record->epc;
    return whole && job->plan->template;
}

void records_make_specimen(struct job_record *job, bool with_epc)
{
    TEXT_SET(job->printer, job->plan->printer ? job->plan->printer->name : "");
    job->labels = mem_alloc(sizeof *job->labels);
    job->label_count = 1;
    job->labels->number = 1;
    label_specimen(job->plan, job->labels->identity);
    if (!with_epc)
        return;
    struct label label;
    label_build(&label, job->plan, job->labels->identity, NULL, NULL);
    job->labels->epc = label.bits;
    label_free(&label);
}

int64_t records_find(struct db *db, const char *id)
{
    return db_number(db, "SELECT key FROM jobs WHERE id = ?", "t", id);
}

enum job_state records_state(struct db *db, int64_t key)
{
    sqlite3_stmt *row = db_query(
        db,
        "SELECT iif(state IN (?2, ?3) AND EXISTS (SELECT 1 FROM holds WHERE printer = jobs.printer)"
        " AND NOT EXISTS (SELECT 1 FROM labels WHERE job = key AND number = 1 AND flags & ?5), ?4, "
        "state)"
        " FROM jobs WHERE key = ?1",
        "liiii", key, JOB_QUEUED, JOB_PRINTING, JOB_HELD, FLAG_TEST);
    enum job_state state = JOB_ENCODED;
    while (db_row(db, row))
        state = (enum job_state)db_choice(db, row, 0, JOB_STATES);
    return state;
}

bool records_read_job(struct db *db, struct site *site, int64_t key, struct job_record *job)
{
    sqlite3_stmt *row = db_query(
        db,
        "SELECT id, created, printer, actor, template, dpi, prefix, facts FROM jobs WHERE key = ?",
        "l", key);
    if (!db_row(db, row))
        return false;
    struct plan *plan = planner_new(site);
    *job = (struct job_record){.key = key, .created = sqlite3_column_int64(row, 1), .plan = plan};
    TEXT_SET(plan->job.id, db_text(row, 0));
    TEXT_SET(job->printer, db_text(row, 2));
    TEXT_SET(job->actor, db_text(row, 3));
    TEXT_SET(plan->setup.template, db_text(row, 4));
    plan->setup.dpi = sqlite3_column_int(row, 5);
    TEXT_SET(plan->setup.prefix, db_text(row, 6));
    if (job_read_facts(db_text(row, 7), &plan->job))
        planner_restore(plan);
    else
        db_fail(db, "the store holds a job that cannot be read");
    sqlite3_reset(row);
    job->state = records_state(db, key);
    return !db_failed(db);
}

static void read_labels(struct db *db, struct job_record *job, int first, int last)
{
    sqlite3_stmt *row = db_query(
        db,
        "SELECT number, state, reason, resolution, flags, replaces, replaced_by, changed, "
        "read_back,"
        " identity, tid, epc FROM labels WHERE job = ? AND number BETWEEN ? AND ? ORDER BY number",
        "lii", job->key, first, last);
    while (db_row(db, row)) {
        job->labels = mem_grow(job->labels, job->label_count, sizeof *job->labels);
        struct label_record *label = &job->labels[job->label_count++];
        label->number = sqlite3_column_int(row, 0);
        label->state = (enum label_state)db_choice(db, row, 1, LABEL_STATES);
        label->reason = (enum label_reason)db_choice(db, row, 2, REASONS);
        label->resolution = (enum resolution)db_choice(db, row, 3, RESOLUTIONS);
        label->flags = sqlite3_column_int(row, 4);
        label->replaces = sqlite3_column_int(row, 5);
        label->replaced_by = sqlite3_column_int(row, 6);
        label->changed = sqlite3_column_int64(row, 7);
        label->read_back = *db_text(row, 8) ? mem_copy_string(db_text(row, 8)) : NULL;
        TEXT_SET(label->identity, db_text(row, 9));
        TEXT_SET(label->tid, db_text(row, 10));
        const uint8_t *epc = sqlite3_column_blob(row, 11);
        for (int i = 0; i < MIN(sqlite3_column_bytes(row, 11), BITS_MAX / 8); i++)
            bits_put(&label->epc, epc[i], 8);
    }
}

struct label_record *records_read_label(struct db *db, struct job_record *job, int number)
{
    size_t before = job->label_count;
    read_labels(db, job, number, number);
    return job->label_count > before ? &job->labels[before] : NULL;
}

void records_turn_page(struct db *db, struct job_record *job)
{
    int last = job->label_count ? job->labels[job->label_count - 1].number : 0;
    records_forget_labels(job);
    read_labels(db, job, last + 1, last + RECORDS_PAGE);
    job->more_labels = job->label_count == RECORDS_PAGE;
}

#define ACTIONS                                                                                    \
    "SELECT time, number, action, actions.actor, id FROM actions LEFT JOIN jobs ON key = job"

static struct action_record *read_actions(struct db *db, sqlite3_stmt *row, size_t *count)
{
    struct action_record *actions = NULL;
    for (*count = 0; db_row(db, row); ++*count) {
        actions = mem_grow(actions, *count, sizeof *actions);
        struct action_record *action = &actions[*count];
        action->time = sqlite3_column_int64(row, 0);
        action->number = sqlite3_column_int(row, 1);
        TEXT_SET(action->action, db_text(row, 2));
        TEXT_SET(action->actor, db_text(row, 3));
        TEXT_SET(action->job, db_text(row, 4));
    }
    return actions;
}

void records_read_rest(struct db *db, struct job_record *job)
{
    records_turn_page(db, job);
    job->actions = read_actions(
        db, db_query(db, ACTIONS " WHERE job = ? ORDER BY actions.rowid", "l", job->key),
        &job->action_count);
}

struct action_record *records_printer_actions(struct db *db, const char *printer, size_t *count)
{
    return read_actions(
        db,
        db_query(db, ACTIONS " WHERE actions.printer = ? ORDER BY actions.rowid DESC LIMIT 10", "t",
                 printer),
        count);
}
