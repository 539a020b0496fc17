#include "store/ops/submit.h"

#include "base/mem.h"
#include "base/text.h"
#include "job/recall_facts.h"
#include "label/planner.h"
#include "store/db/db.h"
#include "store/ops/actions.h"
#include "store/record/column_codec.h"
#include "store/record/identities.h"
#include "store/record/label_state.h"
#include "store/record/layouts.h"
#include "store/record/pallets.h"
#include "store/record/two_step.h"

void intake_plan(struct intake *intake, struct buf *specimen)
{
    struct lookup *lookup = intake->lookup;
    struct job_record *job = &lookup->job;
    intake->is_read = !lookup->errors->count;
    job->plan = planner_new(lookup->site, job->spec);
    intake->is_valid =
        planner_check(job->plan, lookup->errors, specimen) &&
        (intake->is_test ||
         planner_refuse_warnings(&lookup->site->config, &job->plan->warnings, lookup->errors));
    records_take_plan(job);
}

/* The time, the node and the key in base 32: unique across nodes, and in order for the index. */
static void make_id(const struct db *db, struct job_record *job)
{
    static const char digits[] = "0123456789abcdefghjkmnpqrstvwxyz";
    char *id = job->spec->id;
    for (int i = 0; i < 9; i++)
        *id++ = digits[job->created >> 5 * (8 - i) & 31];
    *id++ = digits[db->node];
    for (int i = 0; i < 5; i++)
        *id++ = digits[job->key >> 5 * (4 - i) & 31];
    *id = '\0';
}

static enum verdict repeat(struct db *db, const struct intake *intake, const char *facts,
                           int64_t key)
{
    struct job_record *job = &intake->lookup->job;
    struct errors *errors = intake->lookup->errors;
    if (!db_number(db, "SELECT facts = ? OR request = ? FROM jobs WHERE key = ?",
                   intake->is_read ? facts : "", job->spec->request, key)) {
        if (!intake->is_valid)
            return VERDICT_INVALID;
        errors_add(errors, "id", "id_used",
                   "the id \"%s\" belongs to a job with other facts; give this job a new id, or "
                   "look that one up under /v1/jobs/",
                   job->spec->id);
        return VERDICT_CONFLICT;
    }
    job->key = key;
    errors_free(errors);
    lookup_job(db, intake->lookup);
    return VERDICT_REPEATED;
}

bool intake_has_room(struct db *db, const char *printer, int labels, const char *field,
                     struct errors *errors)
{
    int64_t waiting = db_number(db, "SELECT waiting FROM printers WHERE name = ?", printer);
    return waiting + labels <= INTAKE_WAITING_MAX ||
           errors_refuse(
               errors, field, "queue_full",
               "%d labels wait for printer %s, and its queue holds %d; try again later, or "
               "cancel jobs",
               (int)waiting, printer, INTAKE_WAITING_MAX);
}

static void insert(struct db *db, const struct intake *intake, const char *facts)
{
    struct job_record *job = &intake->lookup->job;
    struct recall_facts recall = recall_read(&job->spec->data);
    job->state = job->printer[0] ? JOB_QUEUED : JOB_ENCODED;
    job->layout = layouts_keep(db, job->plan->template);
    /* clang-format off */
    db_insert(db, "INSERT INTO jobs",
              (key, job->key), (id, job->spec->id), (created, job->created),
              (clock_steps, db->clock_steps), (state, job->state), (printer, OR_NULL(job->printer)),
              (actor, OR_NULL(job->actor)), (facts, facts), (template, job->setup.template),
              (request, OR_NULL(job->spec->request)),
              (dpi, job->setup.dpi), (prefix, OR_NULL(job->setup.prefix)), (layout, job->layout),
              (warnings, binding_bytes(job->warnings.data, job->warnings.length)),
              (gtin, OR_NULL(recall.gtin)), (lot, OR_NULL(gs1_value(&job->spec->data, "10"))),
              (is_for_cases, recall_is_for_cases(job->spec) && !intake->is_test),
              (production_date, OR_NULL(recall.dates[RECALL_PRODUCTION])),
              (packaging_date, OR_NULL(recall.dates[RECALL_PACKAGING])),
              (best_before_date, OR_NULL(recall.dates[RECALL_BEST_BEFORE])),
              (sell_by_date, OR_NULL(recall.dates[RECALL_SELL_BY])),
              (expiration_date, OR_NULL(recall.dates[RECALL_EXPIRATION])),
              (net_kg, binding_amount(recall.net[WEIGHT_KG])),
              (net_lb, binding_amount(recall.net[WEIGHT_LB])));
    /* clang-format on */
    label_state_insert(db, job, job->labels, job->label_count,
                       intake->is_test ? PLACE_FIRST : PLACE_BACK);
    if (job->printer[0])
        job->state = records_state(db, job->key);
}

/* Those that only the record shows. False, with an error, if the config refuses one. */
static bool add_warnings(struct db *db, struct job_record *job, struct errors *errors)
{
    struct errors warnings = {0};
    two_step_check(db, job, &warnings);
    codec_put_warnings(&warnings, &job->warnings);
    bool is_taken = planner_refuse_warnings(&job->plan->site->config, &warnings, errors);
    errors_free(&warnings);
    return is_taken;
}

/* Into the gaps in the labels' numbers. */
static void put_copies_between(struct job_record *job, int copies)
{
    if (!copies)
        return;
    int count = job_label_count(job->spec);
    job->label_count = (size_t)count;
    job->labels = mem_resize(job->labels, job->label_count * sizeof *job->labels);
    for (int i = count; i--;) {
        struct label_record label = job->labels[i / (1 + copies)];
        label.copy_of = i % (1 + copies) ? label.number : 0;
        label.number = i + 1;
        job->labels[i] = label;
    }
}

static void make_labels(const struct db *db, const struct intake *intake, int copies)
{
    struct job_record *job = &intake->lookup->job;
    int64_t expires = job->spec->expires_in ? db->now + 1000L * job->spec->expires_in : 0;
    job->label_count = (size_t)job->spec->quantity;
    job->labels = mem_alloc(job->label_count * sizeof *job->labels);
    for (int i = 0; i < job->spec->quantity; i++)
        job->labels[i] = (struct label_record){.number = 1 + i * (1 + copies),
                                               .flags = intake->is_test ? FLAG_TEST : 0,
                                               .expires = expires};
}

/* Its key is 0 if it is still to be opened. */
static void put_on_pallet(struct db *db, struct job_record *job, struct pallet_record *pallet)
{
    pallets_open(db, pallet, job->actor);
    for (size_t i = 0; i < job->label_count; i++)
        job->labels[i].pallet = job->labels[i].copy_of ? 0 : pallet->key;
    pallets_note(db, pallet, "job_added", job, job->spec->quantity, job->actor);
}

/* For a job that has passed every check but that of its identities. */
static bool accept(struct db *db, const struct intake *intake, const char *facts,
                   struct pallet_record *pallet)
{
    struct job_record *job = &intake->lookup->job;
    job->key = ++db->last_id;
    job->created = db->now;
    /* On a printer, a label gets its copies once it is good. */
    int copies = job->printer[0] ? 0 : job->spec->copies;
    make_labels(db, intake, copies);
    if (!identities_take(db, job, job->labels, job->label_count, intake->lookup->errors))
        return false;
    put_copies_between(job, copies);
    TEXT_SET(job->labels->printer, job->printer);
    if (!job->spec->id[0])
        make_id(db, job);
    if (pallet->id[0])
        put_on_pallet(db, job, pallet);
    insert(db, intake, facts);
    two_step_note(db, job);
    if (intake->is_test)
        actions_record(db, "test", job->printer, job, 0, job->actor);
    if (job->label_count > RECORDS_PAGE) {
        job->label_count = RECORDS_PAGE;
        job->labels = mem_resize(job->labels, RECORDS_PAGE * sizeof *job->labels);
        job->more_labels = true;
    }
    return true;
}

static enum verdict submit(struct db *db, const struct intake *intake, const char *facts)
{
    struct job_record *job = &intake->lookup->job;
    struct errors *errors = intake->lookup->errors;
    const struct plan *plan = job->plan;
    int64_t earlier = job->spec->id[0] ? records_find(db, job->spec->id) : 0;
    if (earlier)
        return repeat(db, intake, facts, earlier);
    if (!intake->is_valid)
        return VERDICT_INVALID;
    TEXT_SET(job->printer, plan->printer ? plan->printer->name : "");
    if (plan->printer && !intake->is_test &&
        !intake_has_room(db, job->printer, job_label_count(job->spec), "printer", errors))
        return VERDICT_QUEUE_FULL;
    if (!add_warnings(db, job, errors))
        return VERDICT_INVALID;
    struct pallet_record pallet = {0};
    if (job->spec->pallet[0]) {
        pallets_find_or_start(db, job->spec->pallet, &pallet);
        if (!pallets_check_room(db, &pallet, job->spec->quantity, errors))
            return VERDICT_CONFLICT;
    }
    return accept(db, intake, facts, &pallet) ? VERDICT_DONE : VERDICT_CONFLICT;
}

void intake_submit(struct db *db, void *data)
{
    const struct intake *intake = data;
    struct buf facts = {0};
    job_write_facts(intake->lookup->job.spec, &facts);
    intake->lookup->verdict = submit(db, intake, facts.data);
    buf_free(&facts);
}
