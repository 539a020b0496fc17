#include "store/intake.h"

#include "base/clock.h"
#include "base/mem.h"
#include "base/text.h"
#include "store/db.h"
#include "store/identities.h"
#include "store/labels.h"

/* The time, the node and the key in base 32: unique across nodes, and in order for the index. */
static void make_id(const struct db *db, struct job_record *job)
{
    static const char digits[] = "0123456789abcdefghjkmnpqrstvwxyz";
    char *id = job->plan->job.id;
    for (int i = 0; i < 9; i++)
        *id++ = digits[job->created >> 5 * (8 - i) & 31];
    *id++ = digits[db->node];
    for (int i = 0; i < 5; i++)
        *id++ = digits[job->key >> 5 * (4 - i) & 31];
    *id = '\0';
}

static enum intake_result repeat(struct db *db, const struct intake *intake, int64_t key,
                                 struct job_record *job, struct faults *faults)
{
    if (!db_number(db, "SELECT facts = ? FROM jobs WHERE key = ?", "tl", intake->facts, key)) {
        if (!intake->is_valid)
            return INTAKE_INVALID;
        faults_add(faults, "id", "id_used",
                   "the id \"%s\" belongs to a job with other facts; give this job a new id, or "
                   "look that one up under /v1/jobs/",
                   job->plan->job.id);
        return INTAKE_CONFLICT;
    }
    struct job_record stored = {0};
    if (records_read_job(db, job->plan->site, key, &stored))
        records_read_rest(db, &stored);
    records_free(job);
    *job = stored;
    return INTAKE_REPEATED;
}

static bool has_room(struct db *db, const struct job_record *job, struct faults *faults)
{
    int64_t waiting =
        db_number(db, "SELECT waiting FROM printers WHERE name = ?", "t", job->printer);
    return waiting + job->plan->job.quantity <= INTAKE_WAITING_MAX ||
           faults_add(faults, "printer", "queue_full",
                      "%d labels wait for printer %s, and its queue holds %d; try again later, or "
                      "cancel jobs",
                      (int)waiting, job->printer, INTAKE_WAITING_MAX);
}

static void insert(struct db *db, const struct intake *intake, struct job_record *job)
{
    const struct plan *plan = job->plan;
    const char *item = gs1_trade_item(&plan->job.data);
    int64_t gtin = item ? (int64_t)text_digits_value(item, 14) : 0;
    job->state = job->printer[0] ? JOB_QUEUED : JOB_ENCODED;
    db_run(db, "INSERT INTO jobs VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", "ltliTTLTtiTt",
           job->key, plan->job.id, job->created, job->state, job->printer, job->actor, gtin,
           gs1_value(&plan->job.data, "10"), plan->setup.template, plan->setup.dpi,
           plan->setup.prefix, intake->facts);
    int64_t expires =
        plan->job.expires_in ? job->created + 1000 * (int64_t)plan->job.expires_in : 0;
    labels_add(db, job, job->labels, job->label_count, intake->is_test ? QUEUE_FRONT : QUEUE_BACK,
               expires);
    if (job->printer[0])
        job->state = records_state(db, job->key);

    struct event *event = db_event(db, EVENT_ACCEPTED, plan->job.id, job->printer);
    event->state = (int)job->labels[0].state;
    event->count = plan->job.quantity;
    TEXT_SET(event->actor, job->actor);
}

enum intake_result intake_submit(struct db *db, const struct intake *intake, struct job_record *job,
                                 struct faults *faults)
{
    const struct plan *plan = job->plan;
    int64_t earlier = plan->job.id[0] ? records_find(db, plan->job.id) : 0;
    if (earlier)
        return repeat(db, intake, earlier, job, faults);
    if (!intake->is_valid)
        return INTAKE_INVALID;
    TEXT_SET(job->printer, plan->printer ? plan->printer->name : "");
    if (plan->printer && !intake->is_test && !has_room(db, job, faults))
        return INTAKE_QUEUE_FULL;
    job->key = ++db->last_job;
    job->created = clock_wall_ms();
    job->label_count = (size_t)plan->job.quantity;
    job->labels = mem_alloc(job->label_count * sizeof *job->labels);
    for (size_t i = 0; i < job->label_count; i++)
        job->labels[i] =
            (struct label_record){.number = (int)i + 1, .flags = intake->is_test ? FLAG_TEST : 0};
    if (!identities_take(db, job, job->labels, job->label_count, faults))
        return INTAKE_CONFLICT;
    if (!plan->job.id[0])
        make_id(db, job);
    insert(db, intake, job);
    if (job->label_count > RECORDS_PAGE) {
        job->label_count = RECORDS_PAGE;
        job->labels = mem_resize(job->labels, RECORDS_PAGE * sizeof *job->labels);
        job->more_labels = true;
    }
    return INTAKE_CREATED;
}
