#include "store/record/records.h"

#include <stdlib.h>

#include "base/mem.h"
#include "base/text.h"
#include "label/planner.h"
#include "store/db/db.h"
#include "store/record/column_codec.h"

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
    job_free(job->spec);
    buf_free(&job->warnings);
    *job = (struct job_record){0};
}

void records_take_plan(struct job_record *job)
{
    job->setup = job->plan->setup;
    buf_truncate(&job->warnings, 0);
    codec_put_warnings(&job->plan->warnings, &job->warnings);
}

bool records_build_label(const struct job_record *job, const struct label_record *record,
                         struct label *label)
{
    bool is_whole = label_rebuild(label, job->plan, record->identity, &record->epc);
    label->write = record->write;
    label->is_copy = record->copy_of != 0;
    return is_whole && job->plan->template;
}

void records_plan_for_label(struct job_record *job, const struct label_record *record)
{
    struct plan *old = job->plan;
    struct job_setup setup = job->setup;
    setup.dpi = record->dpi ? record->dpi : setup.dpi;
    if (!old->template || old->setup.dpi == setup.dpi)
        return;
    job->plan = planner_new(old->site, job->spec);
    planner_restore(job->plan, &setup, old->template->source);
    job->plan->printer = old->printer;
    planner_free(old);
}

const struct error *records_find_lost_font(const struct job_record *job)
{
    const struct errors *found = &job->plan->warnings;
    for (size_t i = 0; i < found->count; i++)
        if (!strcmp(found->items[i].code, "missing_glyph") &&
            !codec_has_warning(&job->warnings, "missing_glyph"))
            return &found->items[i];
    return NULL;
}

bool records_refuse_drawing(const struct job_record *job, struct errors *errors)
{
    const struct error *lost = records_find_lost_font(job);
    if (lost)
        return errors_refuse(errors, lost->field, "cannot_draw", "%s", lost->message);
    return errors_refuse(
        errors, "template", "cannot_draw",
        "template %s is gone or no longer holds this job; restore it, or ask for the "
        "job as JSON",
        job->setup.template);
}

void records_make_specimen(struct job_record *job, bool is_reported)
{
    TEXT_SET(job->printer, job->plan->printer ? job->plan->printer->name : "");
    job->labels = mem_alloc(sizeof *job->labels);
    job->label_count = 1;
    job->labels->number = 1;
    TEXT_SET(job->labels->printer, job->printer);
    label_specimen(job->plan, job->labels->identity);
    if (!is_reported)
        return;
    struct label label;
    label_build(&label, job->plan, job->labels->identity, NULL, NULL);
    job->labels->epc = label.bits;
    summary_list_symbols(&label, &job->labels->symbols);
    label_free(&label);
}

int64_t records_find(struct db *db, const char *id)
{
    return db_number(db, "SELECT key FROM jobs WHERE id = ?", id);
}

enum job_state records_state(struct db *db, int64_t key)
{
    sqlite3_stmt *row = db_query(db,
                                 "SELECT iif(state IN (?2, ?3) AND " RECORDS_IS_HELD
                                 ", ?4, state) FROM jobs WHERE key = ?1",
                                 key, JOB_QUEUED, JOB_PRINTING, JOB_HELD);
    enum job_state state = JOB_ENCODED;
    while (db_row(db, row))
        state = (enum job_state)db_choice(db, row, 0, JOB_STATES);
    return state;
}

bool records_read_job(struct db *db, int64_t key, struct job_record *job)
{
    sqlite3_stmt *row = db_query(db,
                                 "SELECT id, created, printer, actor, template, dpi, prefix, facts,"
                                 " layout, warnings FROM jobs WHERE key = ?",
                                 key);
    if (!db_row(db, row))
        return false;
    *job = (struct job_record){.key = key, .spec = job_new()};
    TEXT_SET(job->spec->id, db_text(row, 0));
    job->created = sqlite3_column_int64(row, 1);
    TEXT_SET(job->printer, db_text(row, 2));
    TEXT_SET(job->actor, db_text(row, 3));
    TEXT_SET(job->setup.template, db_text(row, 4));
    job->setup.dpi = sqlite3_column_int(row, 5);
    TEXT_SET(job->setup.prefix, db_text(row, 6));
    if (!job_read_facts(db_text(row, 7), job->spec))
        db_fail(db, "the store holds a job that cannot be read");
    job->layout = sqlite3_column_int64(row, 8);
    const char *warnings = sqlite3_column_blob(row, 9);
    if (warnings)
        buf_add(&job->warnings, warnings, (size_t)sqlite3_column_bytes(row, 9));
    sqlite3_reset(row);
    job->state = records_state(db, key);
    return !db_failed(db);
}

void records_read_labels(struct db *db, struct job_record *job, int first, int last)
{
    sqlite3_stmt *row =
        db_query(db,
                 "SELECT number, state, reason, resolution, flags, replaces, replaced_by, changed,"
                 " read_back, identity, tid, epc, symbols, position IS NOT NULL, expires,"
                 " printer, copy_of, dpi, epc_write, pallet"
                 " FROM labels WHERE job = ? AND number BETWEEN ? AND ? ORDER BY number",
                 job->key, first, last);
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
        db_bits(row, 11, &label->epc);
        const uint8_t *symbols = sqlite3_column_blob(row, 12);
        codec_get_symbols(symbols, (size_t)sqlite3_column_bytes(row, 12), &label->symbols);
        label->is_in_queue = sqlite3_column_int(row, 13);
        label->expires = sqlite3_column_int64(row, 14);
        TEXT_SET(label->printer, db_text(row, 15));
        label->copy_of = sqlite3_column_int(row, 16);
        label->dpi = sqlite3_column_int(row, 17);
        label->write = (enum epc_write)db_choice(db, row, 18, EPC_WRITES);
        label->pallet = sqlite3_column_int64(row, 19);
    }
}

struct label_record *records_read_label(struct db *db, struct job_record *job, int number)
{
    size_t before = job->label_count;
    records_read_labels(db, job, number, number);
    return job->label_count > before ? &job->labels[before] : NULL;
}

bool records_read_with_label(struct db *db, int64_t key, int number, struct job_record *job)
{
    return records_read_job(db, key, job) && records_read_label(db, job, number);
}

void records_turn_page(struct db *db, struct job_record *job)
{
    int last = job->label_count ? job->labels[job->label_count - 1].number : 0;
    records_forget_labels(job);
    records_read_labels(db, job, last + 1, last + RECORDS_PAGE);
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
    job->actions =
        read_actions(db, db_query(db, ACTIONS " WHERE job = ? ORDER BY actions.rowid", job->key),
                     &job->action_count);
}

struct action_record *records_printer_actions(struct db *db, const char *printer, size_t *count)
{
    return read_actions(
        db,
        db_query(db, ACTIONS " WHERE actions.printer = ? ORDER BY actions.rowid DESC LIMIT 10",
                 printer),
        count);
}
