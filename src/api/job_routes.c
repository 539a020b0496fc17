/* The routes under /v1/jobs/{id}: reading and cancelling a job, and the actions on its labels. */
#include "api/job_reply_and_wait.h"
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

/* Creates the request's state and returns its action, or NULL if the request has been refused. */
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

/* If the writer has not found the job, it may be a large one that still waits to be stored. The
 * cancel is then queued once more, behind all large jobs. */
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

/* Sends the cancel to the writer with the job's number of labels, which sets its priority. It is
 * sent even if no job was found, since that job's commit may be under way. */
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

/* Reads the job before cancelling it, since the writer gives a large cancel a lower priority. */
static void read_and_cancel(void *context)
{
    struct action_request *state = context;
    store_call_read(state->reply.output.request, TASK(lookup_job_row, state->action.lookup),
                    cancel_by_size);
}

/* The job may still be in shaping, so the cancel then takes its turn behind the jobs there. */
static void handle_cancel(struct request *request)
{
    struct api *api = request->context->api;
    if (!begin_action(request, MHD_HTTP_OK))
        return;
    if (api->jobs_in_shaping)
        context_offload(request, &api->shaping_worker, NULL, read_and_cancel, request->state);
    else
        read_and_cancel(request->state);
}

/* Reads the label's number from the path. Returns false, having replied with 404, if it is bad. */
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

/* The JSON fields of resolve, reprint and copy. Each route takes the first `field_count`. */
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

/* What differs between the routes that may make a label: resolve, reprint and copy. */
struct label_route {
    const char *verb;
    unsigned status;
    size_t field_count;
};

/* Writes the text that identifies a request under its Idempotency-Key. `printer` may be NULL. */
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

/* Reads the body of a resolve, reprint or copy. Returns NULL if the request has been refused. */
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
    /* An unknown printer is not refused yet: a retried request may name one since removed. */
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

/* Frees the action's plan before replying, since ?wait= may delay the reply for an hour. */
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

/* Begins an action on one label that takes no fields. Returns NULL if the request is refused. */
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
