#include "api/printer_view.h"

#include "api/job_routes.h"
#include "api/stored.h"
#include "api/view.h"
#include "base/text.h"
#include "http/reply.h"
#include "label/planner.h"
#include "store/actions.h"
#include "store/holds.h"

/* A test label that cannot start within this time is not printed later, when nobody expects it. */
enum {
    TEST_EXPIRES_IN = 10
};

/* NULL, with the request refused, if the config has no such printer. */
static const struct printer_config *find_printer(struct request *request)
{
    const char *name = buf_text(&request->parts[0]);
    const struct printer_config *printer = config_printer(&request->site->config, name);
    if (!printer)
        reply_fault(request, MHD_HTTP_NOT_FOUND, "printer", "not_found",
                    "the config has no printer \"%.40s\"; /v1/printers lists them", name);
    return printer;
}

static void append_hold(cJSON *reasons, const char *printer, const struct hold_record *hold)
{
    cJSON *reason = view_explained(json_append(reasons), &states_hold[hold->hold]);
    json_add_time(reason, "since", hold->since);
    json_add_text(reason, "detail", hold->detail);
    json_add_text(reason, "job", hold->job);
    json_add_optional(reason, "label", hold->number);
    struct buf release = {0};
    if (hold->hold == HOLD_UNKNOWN) {
        buf_add_text(&release, "POST /v1/jobs/");
        text_escape(hold->job, &release);
        buf_printf(&release, "/labels/%d/resolve", hold->number);
    } else if (hold->hold == HOLD_DPI) {
        buf_add_text(&release, "systemctl reload smartlabeld");
    } else {
        buf_printf(&release, "POST /v1/printers/%s/resume", printer);
    }
    json_add_buffer(reason, "release", &release);
}

static void append_conditions(cJSON *array, const struct report *report, unsigned which)
{
    for (int i = 0; i < CONDITIONS; i++) {
        if (!((report->conditions & which) >> i & 1))
            continue;
        cJSON *reason = view_explained(json_append(array), &status_conditions[i]);
        json_add_time(reason, "since", report->since);
        json_add_text(reason, "detail", report->link_error);
    }
}

static const char *state_name(const struct report *report, const struct queue_record *queue)
{
    if (queue->hold_count)
        return "held";
    if (report->conditions & CONDITION(OFFLINE))
        return "offline";
    if (report->conditions & CONDITIONS_BLOCKING & ~CONDITION(BUSY))
        return "not_ready";
    return report->is_printing || report->conditions & CONDITION(BUSY) ? "printing" : "ready";
}

static void add_model(cJSON *object, const struct report *report)
{
    json_add_text(object, "model", report->model);
    json_add_text(object, "firmware", report->firmware);
    json_add_optional(object, "reported_dpi", report->dpi);
}

static void add_history(struct db *db, struct site *site, const char *printer,
                        const struct queue_record *queue, cJSON *object)
{
    struct job_record job = {0};
    bool has_last = records_read_job(db, site, queue->last_job, &job) &&
                    records_read_label(db, &job, queue->last_number);
    cJSON_AddItemToObjectCS(object, "last_label",
                            has_last ? view_found_label(&job, job.labels) : cJSON_CreateNull());
    records_free(&job);
    job.actions = records_printer_actions(db, printer, &job.action_count);
    cJSON_AddItemToObjectCS(object, "actions", view_actions(job.actions, job.action_count));
    records_free(&job);
}

static cJSON *view_printer(struct db *db, const struct request *request,
                           const struct printer_config *printer)
{
    struct report report;
    struct queue_record queue;
    delivery_report(request->services->delivery, printer->name, true, &report);
    holds_read_queue(db, printer->name, &queue);
    cJSON *object = cJSON_CreateObject();
    json_add_text(object, "name", printer->name);
    json_add_text(object, "state", state_name(&report, &queue));
    cJSON_AddBoolToObject(object, "ready",
                          !queue.hold_count && !(report.conditions & CONDITIONS_BLOCKING));
    cJSON *reasons = cJSON_AddArrayToObject(object, "reasons");
    for (size_t i = 0; i < queue.hold_count; i++)
        append_hold(reasons, printer->name, &queue.holds[i]);
    append_conditions(reasons, &report, CONDITIONS_BLOCKING & ~CONDITION(BUSY));
    append_conditions(cJSON_AddArrayToObject(object, "warnings"), &report, ~CONDITIONS_BLOCKING);
    json_add_number(object, "waiting", queue.waiting);
    json_add_number(object, "voids_in_a_row", queue.voids);
    json_add_text(object, "address", printer->address);
    json_add_number(object, "dpi", printer->dpi);
    json_add_text(object, "template", printer->template);
    json_add_number(object, "tag_bits", printer->tag_bits);
    cJSON_AddBoolToObject(object, "verify", printer->verify);
    add_model(object, &report);
    add_history(db, request->site, printer->name, &queue, object);
    return object;
}

static void free_text(void *text)
{
    buf_free(text);
}

/* On a thread of the store. The request's state is the answer's text. */
static void write_printers(struct db *db, void *context)
{
    struct request *request = context;
    const struct config *config = &request->site->config;
    struct buf *text = request->state;
    if (request->parts[0].length) {
        json_write(view_printer(db, request, config_printer(config, request->parts[0].data)), text);
        return;
    }
    buf_add_text(text, "{\"printers\":[");
    for (size_t i = 0; i < config->printer_count; i++) {
        buf_add_text(text, i ? "," : "");
        json_write(view_printer(db, request, &config->printers[i]), text);
    }
    buf_add_text(text, "]}");
}

static void send_printers(struct request *request)
{
    buf_add_char(request->state, '\n');
    if (request->faults.count)
        reply_faults(request, MHD_HTTP_CONFLICT);
    else
        reply_body(request, MHD_HTTP_OK, REPLY_JSON, request->state);
}

void printers_get(struct request *request)
{
    request_keep(request, sizeof(struct buf), free_text);
    if (!request->parts[0].length || find_printer(request))
        stored_read(request, write_printers, send_printers);
}

static const char *own_name(const struct request *request)
{
    return config_printer(&request->site->config, request->parts[0].data)->name;
}

static void run_pause(struct db *db, void *context)
{
    const struct request *request = context;
    actions_pause(db, own_name(request), request->actor);
    write_printers(db, context);
}

static void run_resume(struct db *db, void *context)
{
    struct request *request = context;
    actions_resume(db, own_name(request), request->actor, &request->faults);
    write_printers(db, context);
}

static void change_queue(struct request *request, void (*run)(struct db *, void *))
{
    request_keep(request, sizeof(struct buf), free_text);
    if (find_printer(request))
        stored_write(request, run, send_printers);
}

void printers_pause(struct request *request)
{
    change_queue(request, run_pause);
}

void printers_resume(struct request *request)
{
    change_queue(request, run_resume);
}

static void report_test(struct request *request, const struct job_record *job)
{
    static const char *const questions[REPLY_KINDS] = {
        [REPLY_MODEL] = "HI",     [REPLY_ERRORS] = "HQES",    [REPLY_STATUS_1] = "HS1",
        [REPLY_STATUS_2] = "HS2", [REPLY_EPC] = "pc_and_epc", [REPLY_TID] = "tid",
    };
    struct report report;
    delivery_report(request->services->delivery, job->printer, false, &report);
    const struct label_record *label = &job->labels[0];
    bool was_sent = label->state != LABEL_QUEUED && label->state != LABEL_CANCELLED;
    cJSON *object = cJSON_CreateObject();
    cJSON_AddBoolToObject(object, "ok", job->state == JOB_DONE);
    json_add_text(object, "printer", job->printer);
    add_model(object, &report);
    cJSON *reasons = cJSON_AddArrayToObject(object, "reasons");
    if (report.dpi && report.dpi != job->plan->setup.dpi)
        view_explained(json_append(reasons), &states_hold[HOLD_DPI]);
    append_conditions(reasons, &report, ~0u);
    cJSON *answers = cJSON_AddObjectToObject(object, "answers");
    for (int kind = 0; kind < REPLY_KINDS; kind++)
        if (questions[kind])
            json_add_text(answers, questions[kind],
                          kind < REPLY_EPC || was_sent ? report.answers[kind] : "");
    cJSON_AddItemToObjectCS(object, "label", view_found_label(job, label));
    reply_json(request, MHD_HTTP_OK, object);
}

/* The test is a real job, so its tag too is unique and on record. Its GTIN has GS1's prefix for
 * demonstrations, 952, and so names no product. */
void printers_test(struct request *request)
{
    const struct printer_config *printer = find_printer(request);
    if (!printer)
        return;
    struct plan *plan = planner_new(request->site);
    struct job *job = &plan->job;
    TEXT_SET(job->printer, printer->name);
    job->expires_in = TEST_EXPIRES_IN;
    gs1_add(&job->data, "01", "09520000000004", "gtin", NULL);
    gs1_add(&job->data, "10", "TEST", "lot", NULL);
    job->prefix_length = config_prefix(&request->site->config, "9520000000004") ? 0 : 7;
    if (!site_template(request->site, printer->template)->rfid)
        TEXT_SET(job->scheme, "none");
    else if (printer->tag_bits < 208)
        TEXT_SET(job->scheme, "sgtin-96");
    job_add_text(job, "description", "TEST LABEL - DO NOT SHIP");
    jobs_submit_test(request, plan, TEST_EXPIRES_IN + printer->confirm_timeout_ms / 1000 + 2,
                     report_test);
}
