#include "api/job_output.h"

#include "api/json_view.h"
#include "api/query_params.h"
#include "api/store_call.h"
#include "base/text.h"
#include "http/reply.h"
#include "label/render.h"
#include "picture/picture.h"
#include "store/record/column_codec.h"

enum {
    DRAWN_BYTES = 32 * 1024 /* bytes of ZPL that one call of draw_labels() stops after */
};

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
    buf_free(&output->drawn);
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
    /* Skip void, cancelled and replaced labels: the client may print all the ZPL that it gets. */
    bool is_spent =
        record->replaced_by || record->state == LABEL_VOID || record->state == LABEL_CANCELLED;
    if ((is_spent && output->has_several_labels) || draw(output->lookup, record, text))
        return next_step(output);
    return STREAM_BROKEN;
}

/* Draws the next labels' ZPL into output->drawn. Runs on the thread `shaping`. */
static void draw_labels(void *context)
{
    struct job_output *output = context;
    do
        output->step_after_drawn = write_zpl(output, &output->drawn);
    while (output->step_after_drawn == STREAM_MORE && output->drawn.length < DRAWN_BYTES);
    output->has_drawn = true;
}

static bool must_offload(const struct job_output *output)
{
    return output->format == FORMAT_ZPL && output->next < output->lookup->labels.count &&
           planner_is_slow(output->lookup->job.spec);
}

enum stream_step job_output_write(void *context, struct buf *text)
{
    struct job_output *output = context;
    if (output->format == FORMAT_JSON)
        return write_json(output, text);
    if (!output->has_drawn)
        return must_offload(output) ? STREAM_FETCH : write_zpl(output, text);
    buf_add(text, buf_text(&output->drawn), output->drawn.length);
    buf_free(&output->drawn);
    output->has_drawn = false;
    return output->step_after_drawn;
}

static void resume_stream(void *context)
{
    stream_resume(((struct job_output *)context)->request);
}

void job_output_fetch(void *context)
{
    struct job_output *output = context;
    struct api *api = output->request->context->api;
    if (must_offload(output)) {
        context_offload(output->request, &api->shaping_worker, draw_labels, resume_stream, output);
        return;
    }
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

static void refuse_drawing(const struct job_output *output)
{
    stored_plan_refuse_drawing(&output->lookup->job, output->lookup->plan,
                               &output->request->errors);
    reply_errors(output->request, MHD_HTTP_CONFLICT);
}

/* Draws the first label into output->png, which stays empty on failure. Runs on `page`. */
static void draw_picture(void *context)
{
    struct job_output *output = context;
    struct lookup *lookup = output->lookup;
    if (!output->specimen.length && !draw(lookup, lookup->labels.items, &output->specimen))
        return;
    const struct part *barcode = lookup->plan->template->barcode;
    int rotation = output->is_upright && barcode ? barcode->symbol.frame.rotation : 0;
    picture_draw(output->specimen.data, lookup->plan->setup.dpi, rotation, &lookup->site->font,
                 &output->png, &output->skipped);
}

static void send_picture(void *context)
{
    struct job_output *output = context;
    if (output->png.length)
        reply_body(output->request, output->status, "image/png", &output->png);
    else
        refuse_drawing(output);
    add_headers(output);
}

static void send_text(void *context)
{
    struct job_output *output = context;
    const char *type = output->format == FORMAT_JSON ? REPLY_JSON : JOB_OUTPUT_ZPL;
    struct stream_source source = {.write = job_output_write,
                                   .fetch = job_output_fetch,
                                   .context = output,
                                   .size = sizeof(struct plan) +
                                           LABELS_PAGE * sizeof(struct label_record)};
    if (output->format == FORMAT_ZPL && output->specimen.length)
        reply_body(output->request, output->status, type, &output->specimen);
    else if (!stream_reply(output->request, output->status, type, source))
        refuse_drawing(output);
    add_headers(output);
}

/* Draws the first labels before the answer begins, so a failure can still set the HTTP status. */
void job_output_send(struct job_output *output)
{
    struct api *api = output->request->context->api;
    output->has_several_labels = output->lookup->labels.count > 1;
    if (output->format == FORMAT_PNG)
        context_offload(output->request, &api->page_worker, draw_picture, send_picture, output);
    else if (!output->specimen.length && must_offload(output))
        context_offload(output->request, &api->shaping_worker, draw_labels, send_text, output);
    else
        send_text(output);
}
