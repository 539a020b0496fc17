#include "store/ops/pallet_actions.h"

#include <stdlib.h>

#include "base/mem.h"
#include "store/db/db.h"
#include "store/ops/actions.h"
#include "store/query/identify.h"
#include "store/record/chain.h"

void stacking_read_load(struct db *db, struct pallet_load *load)
{
    free(load->contents.rows);
    load->contents = (struct contents){0};
    cases_read_contents(db, load->record.key, &load->contents);
    load->waiting = pallets_count_waiting(db, load->record.key);
}

void stacking_free(struct stacking *stacking)
{
    free(stacking->load.contents.rows);
    buf_free(&stacking->body);
    tag_list_free(&stacking->tags);
    free(stacking->labels);
}

static bool look_up(struct db *db, struct stacking *stacking)
{
    if (pallets_look_up(db, stacking->name, &stacking->load.record, stacking->errors))
        return true;
    stacking->verdict = VERDICT_NOT_FOUND;
    return false;
}

void stacking_look(struct db *db, void *data)
{
    struct stacking *stacking = data;
    if (look_up(db, stacking))
        stacking_read_load(db, &stacking->load);
}

static void refuse_label(struct db *db, const struct case_record *label, const char *text,
                         struct errors *errors)
{
    const char *code = identify_fate(db, label);
    struct buf cause = {0};
    if (code) {
        buf_printf(&cause, "is %s; take it off the case, which needs a good label", code);
    } else if (label->state == LABEL_QUEUED || label->state == LABEL_SENDING) {
        code = "unfinished";
        buf_add_text(&cause, "is still to print; wait for that");
    } else if (!label->is_case) {
        code = "not_a_case";
        buf_add_text(&cause, "is no case: it is cancelled, a test, a step one, or has no GTIN");
    } else {
        struct pallet_record other;
        pallets_read(db, label->pallet, &other);
        code = "on_other_pallet";
        buf_printf(&cause, "is on pallet %s; %s first", other.id,
                   other.state == PALLET_OPEN ? "take it off there" : "break that up");
    }
    errors_add(errors, "epc", code, "\"%.130s\", label %d of job %s, %s", text, label->key.number,
               label->job->id, cause.data);
    buf_free(&cause);
}

/* Whether that label is still to be put on the pallet. If it must not be, there is an error. */
static bool is_newcomer(struct db *db, struct stacking *stacking, size_t place)
{
    struct case_filter filter = {.label = stacking->labels[place]};
    struct case_walk walk;
    cases_start(&walk, db, &filter, CASES_AND_OTHERS);
    const struct case_record *label = cases_next(&walk);
    bool is_fit = label && label->is_case && !identify_fate(db, label) &&
                  (!label->pallet || label->pallet == stacking->load.record.key);
    bool is_new = is_fit && !label->pallet;
    if (!label)
        db_fail(db, "a job has been pruned while it was looked at");
    else if (!is_fit)
        refuse_label(db, label, stacking->tags.items[place]->text, stacking->errors);
    cases_end(&walk);
    return is_new;
}

static void note_row(struct errors *errors, size_t from, const struct listed_tag *tag)
{
    for (; from < errors->count; from++)
        errors->items[from].row = tag->row;
}

static void find_newcomer(struct db *db, struct stacking *stacking, size_t place)
{
    const struct listed_tag *tag = stacking->tags.items[place];
    size_t before = stacking->errors->count;
    if (tag->flaw)
        errors_add(stacking->errors, "epc", "unreadable", "\"%.80s\": %s", tag->text, tag->flaw);
    if (tag->flaw || !identify_label(db, tag->text, &stacking->labels[place], stacking->errors))
        stacking->verdict = VERDICT_INVALID;
    else
        is_newcomer(db, stacking, place);
    note_row(stacking->errors, before, tag);
}

void stacking_find_newcomers(struct db *db, void *data)
{
    struct stacking *stacking = data;
    struct errors *errors = stacking->errors;
    if (tag_list_read(&stacking->body, &stacking->tags, errors) && !stacking->tags.count)
        errors_add(errors, "", "required",
                   "the body has no tag; give one EPC or barcode to a line");
    if (errors->count) {
        stacking->verdict = VERDICT_INVALID;
        return;
    }
    pallets_find_or_start(db, stacking->name, &stacking->load.record);
    stacking->labels = mem_alloc(stacking->tags.count * sizeof *stacking->labels);
    for (size_t i = 0; i < stacking->tags.count && errors_have_room(errors); i++)
        find_newcomer(db, stacking, i);
    if (errors->count && !stacking->verdict)
        stacking->verdict = VERDICT_CONFLICT;
}

/* Forgets the labels that are there already, and counts the others. */
static int count_newcomers(struct db *db, struct stacking *stacking)
{
    int count = 0;
    for (size_t i = 0; i < stacking->tags.count; i++) {
        size_t before = stacking->errors->count;
        if (is_newcomer(db, stacking, i))
            count++;
        else
            stacking->labels[i].job = 0;
        note_row(stacking->errors, before, stacking->tags.items[i]);
    }
    return count;
}

/* With its failed replacements, from which its next label is made. */
static bool put_on(struct db *db, int64_t pallet, struct label_key label)
{
    /* clang-format off */
    static const char sql[] =
        "WITH RECURSIVE " CHAIN_LATER("SELECT ?2, ?3")
        "UPDATE labels SET pallet = ?1 WHERE job = ?2 AND number IN " CHAIN_NUMBERS
        " AND pallet IS NULL";
    /* clang-format on */
    return db_run(db, sql, pallet, label.job, label.number);
}

void stacking_add(struct db *db, void *data)
{
    struct stacking *stacking = data;
    struct pallet_record *pallet = &stacking->load.record;
    pallets_find_or_start(db, stacking->name, pallet);
    int count = count_newcomers(db, stacking);
    if (stacking->errors->count ||
        (count && !pallets_check_room(db, pallet, count, stacking->errors))) {
        stacking->verdict = VERDICT_CONFLICT;
        return;
    }
    pallets_open(db, pallet, stacking->actor);
    /* A case may be listed in two spellings. */
    int added = 0;
    for (size_t i = 0; i < stacking->tags.count; i++)
        added += put_on(db, pallet->key, stacking->labels[i]);
    if (added)
        pallets_note(db, pallet, "cases_added", NULL, added, stacking->actor);
    stacking_read_load(db, &stacking->load);
}

void stacking_find_leaver(struct db *db, void *data)
{
    struct stacking *stacking = data;
    stacking->labels = mem_alloc(sizeof *stacking->labels);
    if (look_up(db, stacking) &&
        !identify_label(db, stacking->tags.items[0]->text, stacking->labels, stacking->errors))
        stacking->verdict =
            strcmp(stacking->errors->items->code, "foreign") ? VERDICT_INVALID : VERDICT_NOT_FOUND;
}

/* With the labels that it replaces, and those that replace it. */
static bool take_off(struct db *db, int64_t pallet, struct label_key label)
{
    /* clang-format off */
    static const char sql[] =
        "WITH RECURSIVE " CHAIN_WHOLE("SELECT ?2, ?3")
        "UPDATE labels SET pallet = NULL WHERE pallet = ?1 AND job = ?2"
        " AND number IN " CHAIN_NUMBERS;
    /* clang-format on */
    return db_run(db, sql, pallet, label.job, label.number);
}

void stacking_remove(struct db *db, void *data)
{
    struct stacking *stacking = data;
    const struct pallet_record *pallet = &stacking->load.record;
    if (!look_up(db, stacking))
        return;
    if (!pallets_check_open(pallet, stacking->errors)) {
        stacking->verdict = VERDICT_CONFLICT;
    } else if (!take_off(db, pallet->key, *stacking->labels)) {
        stacking->verdict = VERDICT_NOT_FOUND;
        errors_add(stacking->errors, "epc", "not_found", "\"%.130s\" is not on pallet %s",
                   stacking->tags.items[0]->text, pallet->id);
    } else {
        pallets_note(db, pallet, "case_removed", NULL, 1, stacking->actor);
        stacking_read_load(db, &stacking->load);
    }
}

static void cancel_own_label(struct db *db, const struct stacking *stacking)
{
    const struct pallet_record *pallet = &stacking->load.record;
    struct lookup lookup = {.id = pallet->job_id};
    if (pallet->job_id[0])
        actions_cancel(db, &(struct job_action){.lookup = &lookup, .actor = stacking->actor});
    records_free(&lookup.job);
}

void stacking_break_up(struct db *db, void *data)
{
    struct stacking *stacking = data;
    struct pallet_record *pallet = &stacking->load.record;
    if (!look_up(db, stacking) || pallet->state == PALLET_BROKEN)
        return;
    pallet->state = PALLET_BROKEN;
    pallet->broken = db->now;
    db_run(db, "UPDATE labels SET pallet = NULL WHERE pallet = ?", pallet->key);
    pallets_note(db, pallet, "broken_up", NULL, 0, stacking->actor);
    cancel_own_label(db, stacking);
}
