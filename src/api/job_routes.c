#include "api/job_routes.h"

#include "api/answer.h"
#include "api/stored.h"
#include "base/log.h"
#include "base/text.h"
#include "http/reply.h"
#include "input/job_input.h"
#include "label/planner.h"
#include "store/actions.h"
#include "store/intake.h"

enum {
    WAIT_MAX = 3600
};

/* The state of a request about one job. */
struct exchange {
    struct waiters *waiters;
    struct waiter waiter;
    enum answer_format format;
    unsigned status;
    struct job_record job;
    int only_label; /* the one to answer with, or 0 for all */
    struct buf zpl; /* of a specimen */
    void (*finish)(struct request *, const struct job_record *);
    /* For a new job. */
    struct intake intake;
    struct buf facts;
    /* For an action on a label. */
    int number;
    enum resolution resolution;
};

static void free_exchange(void *context)
{
    struct exchange *exchange = context;
    waiters_leave(exchange->waiters, &exchange->waiter);
    records_free(&exchange->job);
    buf_free(&exchange->zpl);
    buf_free(&exchange->facts);
}

static void look_again(void *context);

/* NULL, with the request refused, if a query parameter is bad. */
static struct exchange *begin(struct request *request, int seconds)
{
    struct exchange *exchange = request_keep(request, sizeof *exchange, free_exchange);
    exchange->waiters = &request->services->waiters;
    exchange->waiter =
        (struct waiter){.fd = request_socket(request), .wake = look_again, .context = request};
    exchange->status = MHD_HTTP_OK;
    exchange->format = answer_read_format(request);
    request_number(request, "wait", 0, WAIT_MAX, &seconds);
    request_number(request, "label", 1, INT32_MAX, &exchange->only_label);
    if (request->faults.count) {
        reply_faults(request, MHD_HTTP_BAD_REQUEST);
        return NULL;
    }
    waiters_join(exchange->waiters, &exchange->waiter, seconds);
    return exchange;
}

static bool refuse_missing_label(struct request *request, int number)
{
    struct exchange *exchange = request->state;
    exchange->status = MHD_HTTP_NOT_FOUND;
    return faults_add(&request->faults, "number", "not_found", "the job has no label %d", number);
}

/* Reads the request's job afresh, without its labels. */
static bool load_job(struct db *db, struct request *request)
{
    struct exchange *exchange = request->state;
    const char *id = buf_text(&request->parts[0]);
    int64_t key = exchange->job.key ? exchange->job.key : records_find(db, id);
    records_free(&exchange->job);
    if (records_read_job(db, request->site, key, &exchange->job))
        return true;
    exchange->status = MHD_HTTP_NOT_FOUND;
    return faults_add(&request->faults, "id", "not_found", "there is no job \"%.128s\"", id);
}

static void load_all(struct db *db, void *context)
{
    struct request *request = context;
    struct exchange *exchange = request->state;
    if (!load_job(db, request))
        return;
    if (!exchange->only_label)
        records_read_rest(db, &exchange->job);
    else if (!records_read_label(db, &exchange->job, exchange->only_label))
        refuse_missing_label(request, exchange->only_label);
}

static void log_refusal(const struct request *request, const struct job *job)
{
    struct buf line = {0};
    buf_add_text(&line, "job refused");
    log_add_pair(&line, "job", job->id);
    log_add_pair(&line, "printer", job->printer);
    log_add_pair(&line, "field", request->faults.items[0].field);
    log_add_pair(&line, "reason", request->faults.items[0].code);
    log_add_pair(&line, "by", request->actor);
    log_line(LOG_LEVEL_WARNING, "%s", line.data);
    buf_free(&line);
}

static void answer_or_wait(struct request *request)
{
    struct exchange *exchange = request->state;
    struct job_record *job = &exchange->job;
    if (exchange->status >= MHD_HTTP_BAD_REQUEST) {
        if (exchange->facts.length)
            log_refusal(request, &job->plan->job);
        reply_faults(request, exchange->status);
        return;
    }
    bool is_moving = job->state == JOB_QUEUED || job->state == JOB_PRINTING;
    if (is_moving && waiters_sleep(&exchange->waiter, job->plan->job.id, job->printer))
        return;
    if (exchange->finish)
        exchange->finish(request, job);
    else
        answer_job(request, exchange->status, exchange->format, job, NULL);
}

static void look_again(void *context)
{
    struct request *request = context;
    struct exchange *exchange = request->state;
    buf_free(&exchange->facts);
    stored_read(request, load_all, answer_or_wait);
}

void jobs_get(struct request *request)
{
    if (begin(request, 0))
        look_again(request);
}

/* Reads the body into a new plan. False, with the request refused, if it holds no job at all. */
static bool read_job(struct request *request, struct exchange *exchange)
{
    cJSON *json = input_parse(&request->body, &request->faults);
    exchange->job.plan = planner_new(request->site);
    bool is_job = json && job_input_read(json, request_header(request, "Idempotency-Key"),
                                         &exchange->job.plan->job, &request->faults);
    if (!is_job)
        reply_faults(request, json ? REPLY_UNPROCESSABLE : MHD_HTTP_BAD_REQUEST);
    cJSON_Delete(json);
    return is_job;
}

static void take_in(struct db *db, void *context)
{
    static const unsigned statuses[] = {
        [INTAKE_CREATED] = MHD_HTTP_CREATED,
        [INTAKE_REPEATED] = MHD_HTTP_OK,
        [INTAKE_INVALID] = REPLY_UNPROCESSABLE,
        [INTAKE_CONFLICT] = MHD_HTTP_CONFLICT,
        [INTAKE_QUEUE_FULL] = MHD_HTTP_TOO_MANY_REQUESTS,
    };
    struct request *request = context;
    struct exchange *exchange = request->state;
    enum intake_result result =
        intake_submit(db, &exchange->intake, &exchange->job, &request->faults);
    exchange->status = statuses[result];
    if (result == INTAKE_CREATED && exchange->intake.is_test)
        actions_record(db, "test", exchange->job.printer, &exchange->job, 0, request->actor);
}

static void submit(struct request *request, struct exchange *exchange)
{
    struct plan *plan = exchange->job.plan;
    bool may_be_retry = plan->job.id[0] && !request->faults.count;
    exchange->intake.is_valid = planner_check(plan, &request->faults, NULL);
    job_write_facts(&plan->job, &exchange->facts);
    exchange->intake.facts = exchange->facts.data;
    exchange->status = REPLY_UNPROCESSABLE;
    TEXT_SET(exchange->job.actor, request->actor);
    if (exchange->intake.is_valid)
        stored_write(request, take_in, answer_or_wait);
    else if (may_be_retry)
        stored_read(request, take_in, answer_or_wait);
    else
        answer_or_wait(request);
}

void jobs_submit(struct request *request)
{
    struct exchange *exchange = begin(request, 0);
    if (exchange && read_job(request, exchange))
        submit(request, exchange);
}

void jobs_submit_test(struct request *request, struct plan *plan, int seconds,
                      void (*finish)(struct request *, const struct job_record *))
{
    struct exchange *exchange = begin(request, seconds);
    if (!exchange) {
        planner_free(plan);
        return;
    }
    exchange->job.plan = plan;
    exchange->intake.is_test = true;
    exchange->finish = finish;
    submit(request, exchange);
}

void jobs_preview(struct request *request)
{
    struct exchange *exchange = begin(request, 0);
    if (!exchange || !read_job(request, exchange))
        return;
    struct job_record *job = &exchange->job;
    if (!planner_check(job->plan, &request->faults, &exchange->zpl)) {
        reply_faults(request, REPLY_UNPROCESSABLE);
        return;
    }
    records_make_specimen(job, exchange->format == ANSWER_JSON);
    answer_job(request, MHD_HTTP_OK, exchange->format, job, &exchange->zpl);
}

static void cancel(struct db *db, void *context)
{
    struct request *request = context;
    struct exchange *exchange = request->state;
    if (!load_job(db, request))
        return;
    actions_cancel(db, &exchange->job, request->actor);
    load_all(db, request);
}

void jobs_cancel(struct request *request)
{
    if (begin(request, 0))
        stored_write(request, cancel, answer_or_wait);
}

static void act_on_label(struct db *db, void *context)
{
    struct request *request = context;
    struct exchange *exchange = request->state;
    const struct job_record *job = &exchange->job;
    if (!load_job(db, request))
        return;
    const struct label_record *label = records_read_label(db, &exchange->job, exchange->number);
    if (!label) {
        refuse_missing_label(request, exchange->number);
        return;
    }
    bool done = exchange->resolution
                    ? actions_resolve(db, job, label, exchange->resolution, request->actor,
                                      &request->faults)
                    : actions_reprint(db, job, label, request->actor, &request->faults);
    if (!done) {
        exchange->status = MHD_HTTP_CONFLICT;
        return;
    }
    /* As ZPL or a picture, a reprint is the new label alone. */
    if (exchange->format != ANSWER_JSON) {
        label = records_read_label(db, &exchange->job, exchange->number);
        exchange->only_label = label ? label->replaced_by : 0;
    }
    load_all(db, request);
}

static void start_action(struct request *request, struct exchange *exchange)
{
    int64_t number;
    if (!text_to_integer(request->parts[1].data, 1, INT32_MAX, &number)) {
        reply_fault(request, MHD_HTTP_NOT_FOUND, "number", "not_found",
                    "a label's number is 1 or more, not \"%.20s\"", request->parts[1].data);
        return;
    }
    exchange->number = (int)number;
    stored_write(request, act_on_label, answer_or_wait);
}

void jobs_resolve(struct request *request)
{
    struct exchange *exchange = begin(request, 0);
    if (!exchange)
        return;
    struct faults *faults = &request->faults;
    cJSON *json = input_parse(&request->body, faults);
    struct input_field outcome = {.name = "outcome"};
    int place = 0;
    if (json && input_collect(json, &outcome, 1, faults) &&
        input_require(&outcome, "printed", faults))
        input_choice(&outcome, "printed, replace, discard", &place, faults);
    exchange->resolution = (enum resolution)(RESOLVED_PRINTED + place);
    if (faults->count)
        reply_faults(request, json ? REPLY_UNPROCESSABLE : MHD_HTTP_BAD_REQUEST);
    else
        start_action(request, exchange);
    cJSON_Delete(json);
}

void jobs_reprint(struct request *request)
{
    struct exchange *exchange = begin(request, 0);
    if (!exchange)
        return;
    exchange->status = MHD_HTTP_CREATED;
    start_action(request, exchange);
}
