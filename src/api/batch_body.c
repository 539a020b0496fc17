#include "api/batch_body.h"

#include "api/store_call.h"
#include "base/text.h"
#include "http/reply.h"
#include "store/record/column_codec.h"

enum {
    /* This much is written at once, from the jobs as they were stored. They take far more memory
     * than their text, so a slow reader must not keep them. */
    FIRST_PIECE = 384 * 1024,
};

void batch_body_note_warnings(struct batch_body *body, const struct job_record *job)
{
    for (struct packed_warning warning = {0}; codec_next_warning(&job->warnings, &warning);)
        if (text_word_index(buf_text(&body->warnings), warning.code) < 0)
            buf_add_item(&body->warnings, ", ", warning.code);
}

static void add_lead(const struct batch_body *body, size_t place, struct buf *text)
{
    if (body->format == FORMAT_JSON)
        buf_add_text(text, place ? "," : "{\"jobs\":[");
}

static void add_end(const struct batch_body *body, struct buf *text)
{
    if (body->format == FORMAT_JSON)
        buf_add_text(text, "]}\n");
}

static struct job_body start_job(const struct batch_body *body, size_t place)
{
    return (struct job_body){.request = body->request,
                             .lookup = &body->batch->rows[place].lookup,
                             .format = body->format,
                             .has_several_labels = true};
}

static enum stream_step write_piece(struct batch_body *body, struct buf *text)
{
    struct batch *batch = body->batch;
    struct batch_row *row = &batch->rows[batch->next];
    if (!row->lookup.job.spec)
        return STREAM_FETCH;
    if (!body->job.lookup) {
        body->job = start_job(body, batch->next);
        add_lead(body, batch->next, text);
    }
    enum stream_step step = job_body_write(&body->job, text);
    if (step != STREAM_END)
        return step;
    body->job.lookup = NULL;
    submit_forget_row(row);
    if (++batch->next < batch->count)
        return STREAM_MORE;
    add_end(body, text);
    return STREAM_END;
}

static enum stream_step write_jobs(void *context, struct buf *text)
{
    struct batch_body *body = context;
    struct batch *batch = body->batch;
    enum stream_step step = write_piece(body, text);
    if (body->has_begun)
        return step;
    body->has_begun = true;
    while (step == STREAM_MORE && text->length < FIRST_PIECE)
        step = write_piece(body, text);
    for (size_t i = batch->next + 1; i < batch->count; i++)
        submit_forget_row(&batch->rows[i]);
    return step;
}

static void fetch_jobs(void *context)
{
    struct batch_body *body = context;
    if (body->job.lookup)
        job_body_fetch(&body->job);
    else
        store_call_read(body->request, TASK(submit_read_rows, body->batch), stream_resume);
}

static const char *type_of(const struct batch_body *body)
{
    return body->format == FORMAT_JSON ? REPLY_JSON : JOB_BODY_ZPL;
}

static void add_headers(const struct batch_body *body)
{
    if (body->warnings.length)
        reply_header(body->request, "Smartlabel-Warnings", body->warnings.data);
}

void batch_body_send(struct batch_body *body, unsigned status)
{
    struct stream_source source = {.write = write_jobs,
                                   .fetch = fetch_jobs,
                                   .context = body,
                                   .size = SUBMIT_BATCH_PAGE *
                                               (sizeof(struct plan) + sizeof(struct job)) +
                                           body->batch->count * sizeof(struct batch_row)};
    if (stream_reply(body->request, status, type_of(body), source)) {
        add_headers(body);
        return;
    }
    const struct lookup *lookup = body->job.lookup;
    stored_plan_refuse_drawing(&lookup->job, lookup->plan, &body->request->errors);
    reply_errors(body->request, MHD_HTTP_CONFLICT);
}

void batch_body_add_specimen(const struct batch_body *body, size_t place, const struct buf *zpl,
                             struct buf *text)
{
    if (body->format == FORMAT_ZPL) {
        buf_add(text, zpl->data, zpl->length);
        return;
    }
    struct job_body job = start_job(body, place);
    add_lead(body, place, text);
    job_body_write(&job, text);
}

void batch_body_send_specimens(struct batch_body *body, struct buf *text)
{
    add_end(body, text);
    reply_body(body->request, MHD_HTTP_OK, type_of(body), text);
    add_headers(body);
}
