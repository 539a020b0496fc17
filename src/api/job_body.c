#include "api/job_body.h"

#include "api/query.h"
#include "api/store_call.h"
#include "api/view.h"
#include "base/text.h"
#include "http/reply.h"
#include "label/render.h"
#include "picture/picture.h"
#include "store/record/column_codec.h"

enum job_format job_body_read_format(struct request *request)
{
    return (enum job_format)query_choice(request, "format", "json, zpl, png");
}

bool job_body_read_upright(struct request *request)
{
    return query_choice(request, "view", "printed, upright") != 0;
}

void job_body_free(struct job_body *body)
{
    buf_free(&body->specimen);
    buf_free(&body->png);
    buf_free(&body->skipped);
}

static enum stream_step next_step(const struct job_body *body)
{
    if (body->next < body->lookup->labels.count)
        return STREAM_MORE;
    return body->lookup->labels.has_more ? STREAM_FETCH : STREAM_END;
}

static enum stream_step write_json(struct job_body *body, struct buf *text)
{
    const struct job_record *job = &body->lookup->job;
    if (!body->written) {
        cJSON *head = view_job(job);
        cJSON_AddItemToObjectCS(head, "actions", view_actions(&body->lookup->actions));
        json_write_open(head, "labels", text);
    }
    if (body->next < body->lookup->labels.count) {
        buf_add_text(text, body->written++ ? "," : "");
        json_write(view_label(job, &body->lookup->labels.items[body->next++]), text);
    }
    enum stream_step step = next_step(body);
    buf_add_text(text, step == STREAM_END ? "]}\n" : "");
    return step;
}

static bool draw(struct lookup *lookup, const struct label_record *record, struct buf *zpl)
{
    struct label label;
    bool drawable = stored_plan_build_label(lookup_plan(lookup, record), record, &label);
    if (drawable)
        render_zpl(&label, NULL, zpl);
    label_free(&label);
    return drawable;
}

static enum stream_step write_zpl(struct job_body *body, struct buf *text)
{
    if (body->next == body->lookup->labels.count)
        return next_step(body);
    const struct label_record *record = &body->lookup->labels.items[body->next++];
    /* Whoever sends a whole job's ZPL must not write a spent EPC again. */
    bool is_spent =
        record->replaced_by || record->state == LABEL_VOID || record->state == LABEL_CANCELLED;
    if ((is_spent && body->has_several_labels) || draw(body->lookup, record, text))
        return next_step(body);
    return STREAM_BROKEN;
}

enum stream_step job_body_write(void *context, struct buf *text)
{
    struct job_body *body = context;
    return body->format == FORMAT_JSON ? write_json(body, text) : write_zpl(body, text);
}

void job_body_fetch(void *context)
{
    struct job_body *body = context;
    body->next = 0;
    store_call_read(body->request, TASK(lookup_next_page, body->lookup), stream_resume);
}

/* ZPL and pictures have no other place for the job's id, state and warnings. */
static void add_headers(const struct job_body *body)
{
    const struct job_record *job = &body->lookup->job;
    struct buf text = {0};
    if (job->key) {
        buf_add_text(&text, "/v1/jobs/");
        text_escape(job->spec->id, &text);
        reply_header(body->request, "Location", text.data);
        buf_truncate(&text, 0);
    }
    if (job->printer[0])
        reply_header(body->request, "Smartlabel-State", states_job[job->state]);
    for (struct packed_warning warning = {0}; codec_next_warning(&job->warnings, &warning);)
        buf_add_item(&text, ", ", warning.code);
    if (text.length)
        reply_header(body->request, "Smartlabel-Warnings", text.data);
    if (body->skipped.length)
        reply_header(body->request, "Smartlabel-Skipped", body->skipped.data);
    buf_free(&text);
}

static void send_picture(void *context)
{
    struct job_body *body = context;
    reply_body(body->request, body->status, "image/png", &body->png);
    add_headers(body);
}

/* Runs on the picture thread, since a picture takes many milliseconds. */
static void paint(void *context)
{
    struct job_body *body = context;
    const struct call *call = body->request->call;
    const struct plan *plan = body->lookup->plan;
    const struct part *barcode = plan->template->barcode;
    int rotation = body->is_upright && barcode ? barcode->symbol.frame.rotation : 0;
    picture_draw(body->specimen.data, plan->setup.dpi, rotation, &call->site->font, &body->png,
                 &body->skipped);
    body->message = (struct message){NULL, send_picture, body};
    mailbox_post(&call->services->mailbox, &body->message);
}

static bool start_picture(struct job_body *body)
{
    if (!body->specimen.length && !draw(body->lookup, body->lookup->labels.items, &body->specimen))
        return false;
    body->message = (struct message){NULL, paint, body};
    mailbox_post(&body->request->call->services->painter.mailbox, &body->message);
    return true;
}

static bool send_text(struct job_body *body)
{
    bool is_json = body->format == FORMAT_JSON;
    body->has_several_labels = body->lookup->labels.count > 1;
    struct stream_source source = {.write = job_body_write,
                                   .fetch = job_body_fetch,
                                   .context = body,
                                   .size = sizeof(struct plan) +
                                           LABELS_PAGE * sizeof(struct label_record)};
    if (!is_json && body->specimen.length)
        reply_body(body->request, body->status, JOB_BODY_ZPL, &body->specimen);
    else if (!stream_reply(body->request, body->status, is_json ? REPLY_JSON : JOB_BODY_ZPL,
                           source))
        return false;
    add_headers(body);
    return true;
}

void job_body_send(struct job_body *body)
{
    if (body->format == FORMAT_PNG ? start_picture(body) : send_text(body))
        return;
    stored_plan_refuse_drawing(&body->lookup->job, body->lookup->plan, &body->request->errors);
    reply_errors(body->request, MHD_HTTP_CONFLICT);
    add_headers(body);
}
