#include "api/job_output.h"

#include "api/json_view.h"
#include "api/query_params.h"
#include "api/store_call.h"
#include "base/text.h"
#include "http/reply.h"
#include "label/render.h"
#include "picture/picture.h"
#include "store/record/column_codec.h"

enum job_format job_output_read_format(struct request *request)
{
    return (enum job_format)query_choice(request, "format", "json, zpl, png");
}

bool job_output_read_upright(struct request *request)
{
    return query_choice(request, "view", "printed, upright") != 0;
}

void job_output_free(struct job_output *output)
{
    buf_free(&output->specimen);
    buf_free(&output->png);
    buf_free(&output->skipped);
}

static enum stream_step next_step(const struct job_output *output)
{
    if (output->next < output->lookup->labels.count)
        return STREAM_MORE;
    return output->lookup->labels.has_more ? STREAM_FETCH : STREAM_END;
}

static enum stream_step write_json(struct job_output *output, struct buf *text)
{
    const struct job_record *job = &output->lookup->job;
    if (!output->written) {
        cJSON *head = view_job(job);
        cJSON_AddItemToObjectCS(head, "actions", view_actions(&output->lookup->actions));
        json_write_open(head, "labels", text);
    }
    if (output->next < output->lookup->labels.count) {
        buf_add_text(text, output->written++ ? "," : "");
        json_write(view_label(job, &output->lookup->labels.items[output->next++]), text);
    }
    enum stream_step step = next_step(output);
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

static enum stream_step write_zpl(struct job_output *output, struct buf *text)
{
    if (output->next == output->lookup->labels.count)
        return next_step(output);
    const struct label_record *record = &output->lookup->labels.items[output->next++];
    /* A client may send a whole job's ZPL to a printer, and must not write a spent EPC again. */
    bool is_spent =
        record->replaced_by || record->state == LABEL_VOID || record->state == LABEL_CANCELLED;
    if ((is_spent && output->has_several_labels) || draw(output->lookup, record, text))
        return next_step(output);
    return STREAM_BROKEN;
}

enum stream_step job_output_write(void *context, struct buf *text)
{
    struct job_output *output = context;
    return output->format == FORMAT_JSON ? write_json(output, text) : write_zpl(output, text);
}

void job_output_fetch(void *context)
{
    struct job_output *output = context;
    output->next = 0;
    store_call_read(output->request, TASK(lookup_next_page, output->lookup), stream_resume);
}

/* Puts the job's id, state and warnings in headers, since ZPL and PNG have no place for them. */
static void add_headers(const struct job_output *output)
{
    const struct job_record *job = &output->lookup->job;
    struct buf text = {0};
    if (job->key) {
        buf_add_text(&text, "/v1/jobs/");
        text_escape(job->spec->id, &text);
        reply_header(output->request, "Location", text.data);
        buf_truncate(&text, 0);
    }
    if (job->printer[0])
        reply_header(output->request, "Smartlabel-State", states_job[job->state]);
    for (struct packed_warning warning = {0}; codec_next_warning(&job->warnings, &warning);)
        buf_add_item(&text, ", ", warning.code);
    if (text.length)
        reply_header(output->request, "Smartlabel-Warnings", text.data);
    if (output->skipped.length)
        reply_header(output->request, "Smartlabel-Skipped", output->skipped.data);
    buf_free(&text);
}

static void send_picture(void *context)
{
    struct job_output *output = context;
    reply_body(output->request, output->status, "image/png", &output->png);
    add_headers(output);
}

/* Draws the label's ZPL as a PNG. Runs on the picture thread, since it takes many milliseconds. */
static void paint(void *context)
{
    struct job_output *output = context;
    const struct request *request = output->request;
    const struct plan *plan = output->lookup->plan;
    const struct part *barcode = plan->template->barcode;
    int rotation = output->is_upright && barcode ? barcode->symbol.frame.rotation : 0;
    picture_draw(output->specimen.data, plan->setup.dpi, rotation, &request->context->site->font,
                 &output->png, &output->skipped);
    output->message = (struct message){NULL, send_picture, output};
    mailbox_post(&request->context->api->mailbox, &output->message);
}

static bool start_picture(struct job_output *output)
{
    if (!output->specimen.length &&
        !draw(output->lookup, output->lookup->labels.items, &output->specimen))
        return false;
    output->message = (struct message){NULL, paint, output};
    mailbox_post(&output->request->context->api->slow_worker.mailbox, &output->message);
    return true;
}

static bool send_text(struct job_output *output)
{
    bool is_json = output->format == FORMAT_JSON;
    output->has_several_labels = output->lookup->labels.count > 1;
    struct stream_source source = {.write = job_output_write,
                                   .fetch = job_output_fetch,
                                   .context = output,
                                   .size = sizeof(struct plan) +
                                           LABELS_PAGE * sizeof(struct label_record)};
    if (!is_json && output->specimen.length)
        reply_body(output->request, output->status, JOB_OUTPUT_ZPL, &output->specimen);
    else if (!stream_reply(output->request, output->status, is_json ? REPLY_JSON : JOB_OUTPUT_ZPL,
                           source))
        return false;
    add_headers(output);
    return true;
}

void job_output_send(struct job_output *output)
{
    if (output->format == FORMAT_PNG ? start_picture(output) : send_text(output))
        return;
    stored_plan_refuse_drawing(&output->lookup->job, output->lookup->plan,
                               &output->request->errors);
    reply_errors(output->request, MHD_HTTP_CONFLICT);
    add_headers(output);
}
