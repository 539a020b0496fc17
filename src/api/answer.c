#include "api/answer.h"

#include <stdlib.h>
#include <sys/param.h>

#include "api/view.h"
#include "base/mem.h"
#include "base/text.h"
#include "http/reply.h"
#include "label/render.h"
#include "picture/drawing.h"

enum {
    BLOCK_SIZE = 16 * 1024
};

struct answer {
    struct request *request;
    unsigned status;
    enum answer_format format;
    struct job_record job;
    bool is_whole_job;
    size_t next; /* label of the page */
    bool has_label;
    bool is_complete;
    struct store_work paging;
    struct buf text;
    /* For a picture. */
    struct letter letter;
    struct buf png;
    struct buf skipped;
};

enum answer_format answer_read_format(struct request *request)
{
    static const char formats[] = "json, zpl, png";
    char name[16];
    int place = request_parameter(request, "format", name, sizeof name)
                    ? text_word_index(formats, name)
                    : ANSWER_JSON;
    if (place < 0)
        faults_add(&request->faults, "format", "bad_value", "\"%s\" must be one of: %s", name,
                   formats);
    return place < 0 ? ANSWER_JSON : (enum answer_format)place;
}

static void free_answer(void *context)
{
    struct answer *answer = context;
    records_free(&answer->job);
    buf_free(&answer->text);
    buf_free(&answer->png);
    buf_free(&answer->skipped);
    free(answer);
}

static bool write_next_label(struct answer *answer)
{
    const struct job_record *job = &answer->job;
    const struct label_record *record = &job->labels[answer->next++];
    if (answer->format == ANSWER_JSON) {
        buf_add_text(&answer->text, answer->has_label ? "," : "");
        json_write(view_label(job, record), &answer->text);
        answer->has_label = true;
        return true;
    }
    /* Whoever sends a whole job's ZPL must not write a spent EPC again. */
    bool is_spent =
        record->replaced_by || record->state == LABEL_VOID || record->state == LABEL_CANCELLED;
    if (is_spent && answer->format == ANSWER_ZPL && answer->is_whole_job)
        return true;
    struct label label;
    bool drawable = records_build_label(job, record, &label);
    if (drawable)
        render_zpl(&label, NULL, &answer->text, NULL);
    label_free(&label);
    return drawable;
}

static bool fill(struct answer *answer, size_t wanted)
{
    while (answer->text.length < wanted && answer->next < answer->job.label_count)
        if (!write_next_label(answer))
            return false;
    if (answer->is_complete || answer->next < answer->job.label_count || answer->job.more_labels)
        return true;
    buf_add_text(&answer->text, answer->format == ANSWER_JSON ? "]}\n" : "");
    answer->is_complete = true;
    return true;
}

static void turn_page(struct db *db, void *context)
{
    records_turn_page(db, &((struct answer *)context)->job);
}

static void page_turned(void *context)
{
    struct answer *answer = context;
    answer->next = 0;
    request_resume(answer->request);
}

/* A page at a time, so that slow readers of large jobs hold little memory. */
static void fetch_page(struct answer *answer)
{
    struct services *services = answer->request->services;
    answer->paging = (struct store_work){
        .run = turn_page, .done = page_turned, .context = answer, .reply = &services->mailbox};
    request_suspend(answer->request);
    store_read(services->store, &answer->paging);
}

static ssize_t read_stream(void *context, uint64_t position, char *out, size_t room)
{
    (void)position;
    struct answer *answer = context;
    if (answer->request->suspended)
        return 0;
    if (answer->paging.error[0] || !fill(answer, room))
        return MHD_CONTENT_READER_END_WITH_ERROR;
    if (!answer->text.length && !answer->is_complete) {
        fetch_page(answer);
        return 0;
    }
    size_t count = MIN(room, answer->text.length);
    memcpy(out, buf_text(&answer->text), count);
    buf_drop(&answer->text, count);
    return count ? (ssize_t)count : MHD_CONTENT_READER_END_OF_STREAM;
}

/* ZPL and pictures have no other place for the job's id, state and warnings. */
static void add_headers(const struct answer *answer)
{
    const struct plan *plan = answer->job.plan;
    struct buf text = {0};
    if (answer->job.key) {
        buf_add_text(&text, "/v1/jobs/");
        text_escape(plan->job.id, &text);
        reply_header(answer->request, "Location", text.data);
        buf_truncate(&text, 0);
    }
    if (answer->job.printer[0])
        reply_header(answer->request, "Smartlabel-State", states_job[answer->job.state]);
    for (size_t i = 0; i < plan->warnings.count; i++)
        buf_add_item(&text, ", ", plan->warnings.items[i].code);
    if (text.length)
        reply_header(answer->request, "Smartlabel-Warnings", text.data);
    if (answer->skipped.length)
        reply_header(answer->request, "Smartlabel-Skipped", answer->skipped.data);
    buf_free(&text);
}

static void send_picture(void *context)
{
    struct answer *answer = context;
    if (answer->png.length)
        reply_body(answer->request, answer->status, "image/png", &answer->png);
    else
        reply_faults(answer->request, MHD_HTTP_INTERNAL_SERVER_ERROR);
    add_headers(answer);
    free_answer(answer);
}

static void paint(void *context)
{
    struct answer *answer = context;
    const struct plan *plan = answer->job.plan;
    picture_draw(answer->text.data, plan->setup.dpi, plan->site->config.font, &answer->png,
                 &answer->skipped, &answer->request->faults);
    answer->letter.open = send_picture;
    mailbox_post(&answer->request->services->mailbox, &answer->letter);
}

void answer_job(struct request *request, unsigned status, enum answer_format format,
                struct job_record *job, struct buf *zpl)
{
    struct answer *answer = mem_alloc(sizeof *answer);
    *answer = (struct answer){.request = request, .status = status, .format = format, .job = *job};
    answer->is_whole_job = job->label_count > 1;
    *job = (struct job_record){0};
    const char *type = format == ANSWER_JSON ? REPLY_JSON : "text/plain; charset=utf-8";
    if (format == ANSWER_JSON) {
        cJSON *head = view_job(&answer->job);
        cJSON_AddItemToObjectCS(head, "actions",
                                view_actions(answer->job.actions, answer->job.action_count));
        json_write_open(head, "labels", &answer->text);
    } else if (zpl && zpl->length) {
        answer->text = *zpl;
        *zpl = (struct buf){0};
        answer->next = 1;
    }
    if (!fill(answer, format == ANSWER_PNG ? 1 : BLOCK_SIZE)) {
        reply_fault(request, MHD_HTTP_CONFLICT, "template", "cannot_draw",
                    "template %s is gone or no longer holds this job; restore it, or ask for the "
                    "job as JSON",
                    answer->job.plan->setup.template);
    } else if (format == ANSWER_PNG) {
        answer->letter = (struct letter){NULL, paint, answer};
        mailbox_post(&request->services->painter.mailbox, &answer->letter);
        return;
    } else if (!answer->is_complete) {
        reply_response(request, status, type,
                       MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, BLOCK_SIZE, read_stream,
                                                         answer, free_answer));
        add_headers(answer);
        return;
    } else {
        reply_body(request, status, type, &answer->text);
    }
    add_headers(answer);
    free_answer(answer);
}
