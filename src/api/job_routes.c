/* The routes of one stored job. */
#include "api/job_reply.h"
#include "api/json_body.h"
#include "api/routes.h"
#include "api/store_call.h"
#include "base/text.h"
#include "http/reply.h"
#include "http/request.h"
#include "store/ops/label_actions.h"

static void handle_get(struct request *request)
{
    struct job_reply *reply = job_reply_begin(request, sizeof *reply, MHD_HTTP_OK, 0);
    if (reply)
        store_call_read(request, TASK(lookup_job, &reply->lookup), job_reply_finish);
}

/* The state of a request that changes a job. */
struct action_request {
    struct job_reply reply;
    struct label_action action;
};

static void free_state(void *state)
{
    label_actions_forget(&((struct action_request *)state)->action);
}

/* NULL if the request has been refused. */
static struct label_action *begin_action(struct request *request, unsigned status)
{
    struct action_request *state = job_reply_begin(request, sizeof *state, status, 0);
    if (!state)
        return NULL;
    state->reply.release = free_state;
    state->action.lookup = &state->reply.lookup;
    state->action.actor = request->actor;
    return &state->action;
}

/* A job that the writer has not seen may be a large one that still waits for its turn. */
static void cancel_behind_large_jobs(struct request *request)
{
    struct action_request *state = request->state;
    struct lookup *lookup = &state->reply.lookup;
    if (lookup->verdict != VERDICT_NOT_FOUND) {
        job_reply_finish(request);
        return;
    }
    lookup->verdict = VERDICT_DONE;
    errors_free(&request->errors);
    store_call_write(request,
                     (struct store_work){.task = TASK(label_actions_cancel, &state->action),
                                         .labels = JOB_QUANTITY_MAX},
                     job_reply_finish);
}

/* A job that the reader has not found may be on its way to the disk. */
static void cancel_by_size(struct request *request)
{
    struct action_request *state = request->state;
    struct lookup *lookup = &state->reply.lookup;
    lookup->verdict = VERDICT_DONE;
    errors_free(&request->errors);
    struct store_work work = {.task = TASK(label_actions_cancel, &state->action),
                              .labels = lookup->job.key ? job_label_count(lookup->job.spec) : 0,
                              .is_urgent = true};
    store_call_write(request, work, cancel_behind_large_jobs);
}

/* The job is read first, since its size decides its turn. */
static void handle_cancel(struct request *request)
{
    struct label_action *action = begin_action(request, MHD_HTTP_OK);
    if (action)
        store_call_read(request, TASK(lookup_head, action->lookup), cancel_by_size);
}

/* False if the request has been refused. */
static bool read_number(struct request *request, struct label_action *action)
{
    int64_t number;
    if (!text_to_integer(request->parts[1].data, 1, INT32_MAX, &number)) {
        reply_error(request, MHD_HTTP_NOT_FOUND, "number", "not_found",
                    "a label's number is 1 or more, not \"%.20s\"", request->parts[1].data);
        return false;
    }
    action->number = (int)number;
    return true;
}

/* In this order, so that each route takes the first few. */
enum {
    PRINTER,
    SAME_IDENTITY,
    BOX_TO_COME,
    OUTCOME,
    FIELDS
};

static void read_outcome(const struct input_field *fields, struct label_action *action,
                         struct errors *errors)
{
    int place;
    if (!input_require(&fields[OUTCOME], "printed", errors) ||
        !input_choice(&fields[OUTCOME], "printed, replace, discard", &place, errors))
        return;
    action->resolution = (enum resolution)(RESOLVED_PRINTED + place);
    const bool is_given[OUTCOME] = {action->printer, action->same_identity, action->box_to_come};
    for (int i = 0; i < OUTCOME; i++)
        if (is_given[i] && action->resolution != RESOLVED_REPLACE)
            errors_add(errors, fields[i].name, "conflict",
                       "only the outcome \"replace\" takes this; leave it out");
}

/* A route that may make a label. */
struct label_route {
    const char *verb;
    unsigned status;
    size_t field_count;
};

/* printer is the name that the body gives, or NULL. */
static void describe(const char *verb, const struct label_action *action, const char *printer,
                     struct buf *out)
{
    buf_printf(out, "%s label %d of job %s", verb, action->number, action->lookup->id);
    if (action->resolution)
        buf_printf(out, " as %s", states_resolution[action->resolution]);
    if (action->same_identity)
        buf_add_text(out, " with the same identity");
    if (action->box_to_come)
        buf_add_text(out, " for a box to come");
    if (!printer)
        return;
    size_t start = out->length;
    buf_printf(out, " at printer %s", printer);
    text_lower(out->data + start);
}

/* Reads the body of such a route. Returns NULL if the request has been refused. */
static struct label_action *begin_new_label(struct request *request, struct label_route route)
{
    struct input_field fields[FIELDS] = {{.name = "printer"},
                                         {.name = "same_identity"},
                                         {.name = "box_to_come"},
                                         {.name = "outcome"}};
    struct label_action *action = begin_action(request, route.status);
    cJSON *json = action ? json_body_read(request, fields, route.field_count) : NULL;
    if (!json)
        return NULL;
    action->printer = json_body_printer(request, &fields[PRINTER]);
    /* A repeat may name a printer that the config has lost since. */
    const char *printer = input_text(&fields[PRINTER], NULL);
    size_t printer_errors = printer ? request->errors.count : 0;
    input_switch(&fields[SAME_IDENTITY], &action->same_identity, &request->errors);
    input_switch(&fields[BOX_TO_COME], &action->box_to_come, &request->errors);
    if (route.field_count > OUTCOME)
        read_outcome(fields, action, &request->errors);
    bool is_valid = request->errors.count <= printer_errors;
    if (!is_valid)
        reply_errors(request, REPLY_UNPROCESSABLE);
    is_valid = is_valid && read_number(request, action);
    describe(route.verb, action, printer,
             &((struct job_reply *)request->state)->idempotency.request);
    cJSON_Delete(json);
    return is_valid ? action : NULL;
}

/* Frees the action's plan first, since ?wait= may keep the request for an hour. */
static void finish_new_label(struct request *request)
{
    free_state(request->state);
    job_reply_finish(request);
}

static void make_label(struct request *request, struct label_action *action, struct task task)
{
    struct store_work work = {.task = task, .prepare = TASK(label_actions_plan, action)};
    job_reply_write_once(request, work, finish_new_label);
}

static void handle_resolve(struct request *request)
{
    struct label_action *action =
        begin_new_label(request, (struct label_route){"resolve", MHD_HTTP_OK, OUTCOME + 1});
    if (action)
        make_label(request, action, TASK(label_actions_resolve, action));
}

static void handle_reprint(struct request *request)
{
    struct label_action *action = begin_new_label(
        request, (struct label_route){"reprint", MHD_HTTP_CREATED, BOX_TO_COME + 1});
    if (action)
        make_label(request, action, TASK(label_actions_reprint, action));
}

static void handle_copy(struct request *request)
{
    struct label_action *action =
        begin_new_label(request, (struct label_route){"copy", MHD_HTTP_CREATED, PRINTER + 1});
    if (action)
        make_label(request, action, TASK(label_actions_copy, action));
}

/* For a route on one label that takes no fields. Returns NULL if the request has been refused. */
static struct label_action *begin_plain_action(struct request *request)
{
    struct input_field unused = {.name = ""};
    struct label_action *action = begin_action(request, MHD_HTTP_OK);
    cJSON *json = action ? json_body_read(request, &unused, 0) : NULL;
    return json && json_body_finish(request, json) && read_number(request, action) ? action : NULL;
}

static void handle_discarded(struct request *request)
{
    struct label_action *action = begin_plain_action(request);
    if (action)
        store_call_write(request, (struct store_work){.task = TASK(label_actions_discard, action)},
                         job_reply_finish);
}

static void handle_dismiss(struct request *request)
{
    struct label_action *action = begin_plain_action(request);
    if (action)
        store_call_write(request, (struct store_work){.task = TASK(label_actions_dismiss, action)},
                         job_reply_finish);
}

const struct route job_routes[] = {
    {"GET", "/v1/jobs/*", ROLE_READ, "format, view, wait, label", handle_get, ROUTE_NO_BODY,
     METRICS_OTHER},
    {"DELETE", "/v1/jobs/*", ROLE_PRINT, "wait", handle_cancel, ROUTE_NO_BODY, METRICS_OTHER},
    {"POST", "/v1/jobs/*/labels/*/resolve", ROLE_PRINT, "wait", handle_resolve, ROUTE_BODY,
     METRICS_OTHER},
    {"POST", "/v1/jobs/*/labels/*/reprint", ROLE_PRINT, "format, view, wait", handle_reprint,
     ROUTE_BODY, METRICS_OTHER},
    {"POST", "/v1/jobs/*/labels/*/copy", ROLE_PRINT, "format, view, wait", handle_copy, ROUTE_BODY,
     METRICS_OTHER},
    {"POST", "/v1/jobs/*/labels/*/discarded", ROLE_PRINT, "", handle_discarded, ROUTE_BODY,
     METRICS_OTHER},
    {"POST", "/v1/jobs/*/labels/*/dismiss", ROLE_PRINT, "", handle_dismiss, ROUTE_BODY,
     METRICS_OTHER},
    {0},
};
