/* The routes that make a new job. */
#include "api/batch_request.h"
#include "api/job_reply.h"
#include "api/printer_view.h"
#include "api/routes.h"
#include "api/store_call.h"
#include "api/submission.h"
#include "base/text.h"
#include "http/reply.h"
#include "http/request.h"
#include "label/test_label.h"

/* The state of a request that brings one job. */
struct submission {
    struct job_reply reply;
    struct intake intake;
};

static struct submission *begin(struct request *request, unsigned status, int seconds)
{
    struct submission *submission = job_reply_begin(request, sizeof *submission, status, seconds);
    if (submission)
        submission->intake.lookup = &submission->reply.lookup;
    return submission;
}

/* NULL if the request has been refused, or is a batch and in other hands. */
static struct submission *read_one(struct request *request, struct bundle *bundle, bool is_preview)
{
    bool is_large = request->body.length > REQUEST_BODY_MAX;
    bool is_open = bundle_open(&request->body, bundle, &request->errors);
    if (is_open && bundle_is_batch(bundle)) {
        batch_request_start(request, bundle, is_preview);
        return NULL;
    }
    if (is_large && !bundle_is_batch(bundle)) {
        errors_free(&request->errors);
        reply_error(request, REPLY_TOO_LARGE, "", "too_large",
                    "the body is over the limit of %d KiB for one job", REQUEST_BODY_MAX / 1024);
        return NULL;
    }
    /* It also refuses a body that could not be opened. */
    struct submission *submission = begin(request, is_preview ? MHD_HTTP_OK : MHD_HTTP_CREATED, 0);
    if (!submission)
        return NULL;
    cJSON *json = bundle_next(bundle, &request->errors);
    bool is_job = json && submission_prepare(&submission->intake, json,
                                             request_header(request, "Idempotency-Key"),
                                             is_preview ? &submission->reply.body.specimen : NULL);
    if (!is_job)
        reply_errors(request, json ? REPLY_UNPROCESSABLE : MHD_HTTP_BAD_REQUEST);
    cJSON_Delete(json);
    return is_job ? submission : NULL;
}

static struct submission *read_body(struct request *request, bool is_preview)
{
    struct bundle bundle;
    struct submission *submission = read_one(request, &bundle, is_preview);
    bundle_free(&bundle);
    return submission;
}

static void finish(struct request *request)
{
    const struct submission *submission = request->state;
    const struct lookup *lookup = &submission->reply.lookup;
    if (lookup->verdict >= VERDICT_INVALID)
        submission_log_refusal(request, lookup->job.spec);
    else if (lookup->verdict == VERDICT_DONE && !submission->intake.is_test)
        submission_report_warnings(request, &lookup->job);
    job_reply_finish(request);
}

static void submit(struct request *request, struct intake *intake)
{
    struct job_record *job = &intake->lookup->job;
    TEXT_SET(job->actor, request->actor);
    if (intake->is_valid) {
        store_call_write_labels(request, job_label_count(job->spec), TASK(intake_submit, intake),
                                finish);
    } else if (submission_may_be_retry(intake)) {
        store_call_read(request, TASK(intake_submit, intake), finish);
    } else {
        intake->lookup->verdict = VERDICT_INVALID;
        finish(request);
    }
}

static void handle_job(struct request *request)
{
    struct submission *submission = read_body(request, false);
    if (submission)
        submit(request, &submission->intake);
}

static void handle_preview(struct request *request)
{
    struct submission *submission = read_body(request, true);
    if (!submission)
        return;
    struct job_reply *reply = &submission->reply;
    if (!submission->intake.is_valid) {
        reply_errors(request, REPLY_UNPROCESSABLE);
        return;
    }
    records_make_specimen(&reply->lookup.job, reply->body.format == FORMAT_JSON);
    job_body_send(&reply->body);
}

static void report_test(struct request *request, const struct job_record *job)
{
    struct snapshot snapshot;
    delivery_snapshot(request->call->services->delivery, job->printer, false, &snapshot);
    const struct printer_config *printer = config_printer(request->config, job->printer);
    reply_json(request, MHD_HTTP_OK,
               printer_view_test(job, request->call->site, printer, &snapshot));
}

/* An applicator withdraws a test label that gets no start signal. The tag then stays in place for
 * the next label to write, so it must not be locked. */
static bool may_lock_test(const struct request *request, const struct printer_config *printer)
{
    struct snapshot snapshot = {0};
    delivery_snapshot(request->call->services->delivery, printer->name, false, &snapshot);
    return snapshot.mode && snapshot.mode != STATUS_APPLICATOR;
}

static void handle_test(struct request *request)
{
    const struct printer_config *printer = config_printer(request->config, request->parts[0].data);
    if (!printer) {
        printer_view_refuse_name(request);
        return;
    }
    struct submission *submission = begin(request, MHD_HTTP_OK, test_label_seconds(printer));
    if (!submission)
        return;
    submission->reply.lookup.job.spec =
        test_label_job(request->call->site, printer, may_lock_test(request, printer));
    submission->reply.instead = report_test;
    submission->intake.is_test = true;
    intake_plan(&submission->intake, NULL);
    TEXT_SET(submission->reply.lookup.job.actor, request->actor);
    struct buf *words = &submission->reply.idempotency.request;
    buf_printf(words, "test printer %s", printer->name);
    text_lower(words->data);
    job_reply_write_once(request, TASK(intake_submit, &submission->intake), finish);
}

const struct route submit_routes[] = {
    {"POST", "/v1/jobs", ROLE_PRINT, "format, view, wait", handle_job, ROUTE_LARGE_BODY,
     METRICS_JOB},
    {"POST", "/v1/preview", ROLE_READ, "format, view", handle_preview, ROUTE_LARGE_BODY,
     METRICS_PREVIEW},
    {"POST", "/v1/printers/*/test", ROLE_ADMIN, "wait", handle_test, ROUTE_NO_BODY, METRICS_OTHER},
    {0},
};
