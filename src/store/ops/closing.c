#include "store/ops/closing.h"

#include "base/text.h"
#include "label/pallet_label.h"
#include "store/db/db.h"
#include "store/query/cases.h"
#include "store/record/chain.h"
#include "store/record/column_codec.h"
#include "store/record/identities.h"

static void warn_unprinted(const struct pallet_record *pallet, struct job_record *job)
{
    struct errors warnings = {0};
    errors_add(&warnings, "printer", "not_printed",
               "pallet %s was closed with no printer, so nothing prints; fetch its label with "
               "?format=zpl, or break it up and close it again",
               pallet->id);
    codec_add_warnings(&warnings, &job->warnings);
    errors_free(&warnings);
}

static enum verdict repeat(struct db *db, struct pallet_close *closing)
{
    const struct pallet_record *pallet = &closing->load.record;
    struct lookup *lookup = closing->intake.lookup;
    char given[AI_VALUE_SIZE];
    pallet_label_given_sscc(closing->json, given);
    if (given[0] && strcmp(given, pallet->sscc) != 0) {
        pallets_check_open(pallet, lookup->errors);
        return VERDICT_CONFLICT;
    }
    lookup->job.key = pallet->job;
    lookup_job(db, lookup);
    pallet_actions_read_load(db, &closing->load);
    if (!lookup->verdict && !lookup->job.printer[0] && pallet_label_names_printer(closing->json))
        warn_unprinted(pallet, &lookup->job);
    return lookup->verdict ? lookup->verdict : VERDICT_REPEATED;
}

static void refuse_waiting(struct db *db, int64_t pallet, struct errors *errors)
{
    sqlite3_stmt *row = db_query(db,
                                 "SELECT id, number, labels.state FROM labels CROSS JOIN jobs"
                                 " WHERE pallet = ? AND position IS NOT NULL AND key = job LIMIT 1",
                                 pallet);
    while (db_row(db, row))
        errors_add(
            errors, "pallet", "unfinished",
            "label %d of job %s, which is for this pallet, is %s; wait until it has printed, "
            "resolve or cancel it, or take it off",
            sqlite3_column_int(row, 1), db_text(row, 0),
            states_label[db_choice(db, row, 2, LABEL_STATES)]);
}

/* Fills the contents, and finds the description that all cases have. */
static void read_cases(struct db *db, struct pallet_close *closing, struct buf *description)
{
    struct case_filter filter = {.pallet = closing->load.record.key};
    struct contents *contents = &closing->load.contents;
    struct case_walk walk;
    cases_start(&walk, db, &filter, CASES_ONLY);
    for (const struct case_record *label; (label = cases_next(&walk));) {
        const char *own = job_text(&label->job->texts, "description");
        if (!contents->count)
            buf_add_text(description, own);
        else if (strcmp(own, buf_text(description)) != 0)
            buf_truncate(description, 0);
        contents_add(contents, &label->job->data);
        if (label->state == LABEL_UNKNOWN && !label->resolution)
            errors_add(
                closing->intake.lookup->errors, "pallet", "unfinished",
                "label %d of job %s is unknown, so the pallet's count is too; resolve it, or "
                "take it off",
                label->key.number, label->job->id);
    }
    cases_end(&walk);
    contents_finish(contents);
}

/* Labels that are no cases leave, so that no reprint of one adds a case later. A case's failed
 * replacements stay, since its next label is made from the last of them. */
static void pack_cases(struct db *db, int64_t pallet)
{
    /* clang-format off */
    static const char take_others_off[] =
        "WITH RECURSIVE " CHAIN_LATER("SELECT job, number FROM packings WHERE pallet = ?1")
        "UPDATE labels SET pallet = NULL WHERE pallet = ?1 AND (job, number) NOT IN chain";
    /* clang-format on */
    struct case_filter filter = {.pallet = pallet};
    struct case_walk walk;
    cases_start(&walk, db, &filter, CASES_ONLY);
    while (cases_step(&walk))
        db_insert(db, "INSERT INTO packings", (pallet, pallet), (job, walk.place.key),
                  (number, walk.place.number));
    cases_end(&walk);
    db_run(db, take_others_off, pallet);
}

static void seal(struct db *db, struct pallet_close *closing)
{
    struct pallet_record *pallet = &closing->load.record;
    const struct job_record *job = &closing->intake.lookup->job;
    pack_cases(db, pallet->key);
    identities_bind_to_pallet(db, job);
    const char *sscc =
        job->spec->sscc_auto ? job->labels->identity : gs1_value(&job->spec->data, "00");
    pallet->state = PALLET_CLOSED;
    pallet->closed = db->now;
    pallet->job = job->key;
    TEXT_SET(pallet->sscc, sscc);
    TEXT_SET(pallet->job_id, job->spec->id);
    int64_t cases = contents_sum(&closing->load.contents).amount.cases;
    pallets_note(db, pallet, "closed", job, (int)cases, closing->actor);
}

/* Such a box may be on the pallet, though the label's count and weight leave it out. Of several
 * voids for one box the first is counted. A withdrawn label never came out, and so is on no box. */
static void warn_of_voids(struct db *db, int64_t pallet, struct errors *warnings)
{
    /* clang-format off */
    static const char sql[] =
        "SELECT count(*), id, min(number), iif(length(epc), hex(epc), '{barcode}')"
        " FROM labels INDEXED BY labels_by_pallet CROSS JOIN jobs"
        " WHERE pallet = ?1 AND labels.state = ?2 AND reason IS NOT ?3 AND key = labels.job"
        " AND NOT EXISTS (WITH RECURSIVE " CHAIN_WHOLE("SELECT labels.job, labels.number")
        "SELECT 1 FROM " CHAIN_LABELS " AND (" RECORDS_IS_OUT("linked")
        " OR linked.state = ?2 AND link < labels.number))";
    /* clang-format on */
    sqlite3_stmt *row = db_query(db, sql, pallet, LABEL_VOID, REASON_WITHDRAWN);
    while (db_row(db, row))
        if (sqlite3_column_int(row, 0))
            errors_add(warnings, "pallet", "void_left_out",
                       "label %d of job %s is void, and no other has taken its place (%d such in "
                       "all), so its box is not counted; unless a new job has labelled that box, "
                       "take it off the pallet. Either way, DELETE /v1/pallets/{id}/cases/%s "
                       "strikes the void from an open pallet",
                       sqlite3_column_int(row, 2), db_text(row, 1), sqlite3_column_int(row, 0),
                       db_text(row, 3));
}

static enum verdict make_label(struct db *db, struct pallet_close *closing, const char *description)
{
    struct lookup *lookup = closing->intake.lookup;
    struct pallet_goods goods = {&closing->load.contents, description};
    lookup->job.spec = job_new();
    TEXT_SET(lookup->job.actor, closing->actor);
    if (!pallet_label_read(closing->json, &goods, lookup->site, lookup->job.spec, lookup->errors))
        return VERDICT_INVALID;
    warn_of_voids(db, closing->load.record.key, &lookup->job.spec->warnings);
    intake_plan(&closing->intake, NULL);
    intake_submit(db, &closing->intake);
    if (lookup->verdict == VERDICT_DONE)
        seal(db, closing);
    return lookup->verdict;
}

static enum verdict close_open(struct db *db, struct pallet_close *closing)
{
    const struct pallet_record *pallet = &closing->load.record;
    struct errors *errors = closing->intake.lookup->errors;
    struct buf description = {0};
    refuse_waiting(db, pallet->key, errors);
    if (!errors->count)
        read_cases(db, closing, &description);
    if (!errors->count && !closing->load.contents.count)
        errors_add(errors, "pallet", "pallet_empty", "pallet %s has no case; add some first",
                   pallet->id);
    enum verdict verdict =
        errors->count ? VERDICT_CONFLICT : make_label(db, closing, buf_text(&description));
    buf_free(&description);
    return verdict;
}

void pallet_actions_close(struct db *db, struct pallet_close *closing)
{
    struct lookup *lookup = closing->intake.lookup;
    struct pallet_record *pallet = &closing->load.record;
    if (!pallets_look_up(db, closing->name, pallet, lookup->errors))
        lookup->verdict = VERDICT_NOT_FOUND;
    else if (pallet->state == PALLET_CLOSED)
        lookup->verdict = repeat(db, closing);
    else if (!pallets_check_open(pallet, lookup->errors))
        lookup->verdict = VERDICT_CONFLICT;
    else
        lookup->verdict = close_open(db, closing);
}

void pallet_actions_read_closed(struct db *db, struct pallet_close *closing)
{
    int64_t key = pallets_find_by_job(db, closing->intake.lookup->job.key);
    if (pallets_read(db, key, &closing->load.record))
        pallet_actions_read_load(db, &closing->load);
}

void pallet_actions_refresh_closed(struct db *db, struct pallet_close *closing)
{
    struct pallet_record *pallet = &closing->load.record;
    struct pallet_record fresh;
    if (pallets_read(db, pallet->key, &fresh))
        *pallet = fresh;
}
