/* The routes that list jobs, and search labels. */
#include <strings.h>

#include "api/json_view.h"
#include "api/own_tags.h"
#include "api/query.h"
#include "api/routes.h"
#include "api/store_call.h"
#include "base/clock.h"
#include "base/text.h"
#include "http/reply.h"
#include "http/request.h"
#include "http/stream.h"
#include "job/recall.h"
#include "store/query/search.h"

/* The state of a request for a list. */
struct listing {
    struct request *request;
    struct search search;
    struct task task;
    const char *member; /* of the answer */
    struct errors warnings;
    bool has_begun;
    size_t rows;
};

static void free_listing(void *context)
{
    struct listing *listing = context;
    search_forget(&listing->search);
    buf_free(&listing->search.terms);
    errors_free(&listing->warnings);
}

static void write_row(struct listing *listing, cJSON *row, struct buf *text)
{
    buf_add_text(text, listing->rows++ ? "," : "");
    json_write(row, text);
}

static void write_head(const struct listing *listing, struct buf *text)
{
    if (!listing->warnings.count) {
        buf_printf(text, "{\"%s\":[", listing->member);
        return;
    }
    cJSON *head = cJSON_CreateObject();
    json_add_errors(head, "warnings", &listing->warnings);
    json_write_open(head, listing->member, text);
}

static enum stream_step write_slice(void *context, struct buf *text)
{
    struct listing *listing = context;
    struct search *search = &listing->search;
    if (!listing->has_begun)
        write_head(listing, text);
    listing->has_begun = true;
    for (size_t at = 0; at < search->job_count; at++) {
        const struct job_record *job = &search->jobs[at].job;
        const struct label_page *labels = &search->jobs[at].labels;
        if (!strcmp(listing->member, "jobs"))
            write_row(listing, view_job(job), text);
        for (size_t i = 0; i < labels->count; i++)
            write_row(listing, view_found_label(job, &labels->items[i]), text);
    }
    search_forget(search);
    if (search->progress == SEARCH_GOES_ON)
        return STREAM_FETCH;
    struct buf next = {0};
    if (search->progress == SEARCH_PAGE_FULL)
        search_write_cursor(&search->last, &next);
    cJSON *rest = cJSON_CreateObject();
    json_add_buffer(rest, "next", &next);
    json_write_close(rest, text);
    return STREAM_END;
}

static void fetch_slice(void *context)
{
    struct listing *listing = context;
    store_call_search(listing->request, listing->task, stream_resume);
}

static void send_page(struct request *request)
{
    stream_reply(request, MHD_HTTP_OK, REPLY_JSON,
                 (struct stream_source){
                     .write = write_slice, .fetch = fetch_slice, .context = request->state});
}

static struct search *begin(struct request *request, const char *member)
{
    struct listing *listing = request_keep(request, sizeof *listing, free_listing);
    listing->request = request;
    listing->member = member;
    listing->search.room = query_limit(request);
    query_cursor(request, &listing->search.looked);
    return &listing->search;
}

static void finish(struct request *request, struct task task)
{
    struct listing *listing = request->state;
    listing->task = task;
    if (request->errors.count)
        reply_errors(request, MHD_HTTP_BAD_REQUEST);
    else
        store_call_search(request, listing->task, send_page);
}

static void handle_jobs(struct request *request)
{
    struct search *search = begin(request, "jobs");
    request_parameter(request, "printer", search->printer, sizeof search->printer);
    char state[32];
    search->by_state = request_parameter(request, "state", state, sizeof state);
    while (search->by_state && search->state < JOB_STATES &&
           strcasecmp(state, states_job[search->state]) != 0)
        search->state++;
    if (search->state == JOB_STATES)
        errors_add(
            &request->errors, "state", "bad_value",
            "\"%s\" must be one of: encoded, queued, printing, held, done, failed, cancelled",
            state);
    finish(request, TASK(search_jobs, search));
}

static void read_facts(struct request *request, struct search *search)
{
    struct errors *errors = &request->errors;
    struct gs1_data checked;
    checked.count = 0;
    query_goods(request, &checked);
    search->gtin = recall_read(&checked).gtin;
    TEXT_SET(search->lot, gs1_value(&checked, "10"));
    bool has_goods = checked.count || errors->count;
    int date = query_date(request, "date");
    if (!date)
        return;
    text_put_digits(search->date, 6, (uint64_t)date % 1000000);
    if (!has_goods)
        errors_add(errors, "date", "required",
                   "a search by the date on the label needs gtin or lot too");
}

static void read_epc(struct request *request, struct search *search)
{
    struct listing *listing = request->state;
    char text[QUERY_SCAN_SIZE];
    struct reading reading;
    if (!query_scan(request, "epc", text, &reading, &listing->warnings))
        return;
    const struct epc *epc = &reading.epc;
    if (!epc->family || !epc->family->key) {
        errors_add(&request->errors, "epc", "bad_value",
                   "\"%.80s\" names no single GS1 item; search by gtin and lot instead", text);
        return;
    }
    claims_write(epc, search->claim);
    if (epc->family->serial && !strcmp(epc->family->serial, "21"))
        TEXT_SET(search->serial, gs1_value(&epc->data, "21"));
}

static void read_time(struct request *request, const char *name, int64_t *first, int64_t *last)
{
    char text[48];
    if (request_parameter(request, name, text, sizeof text) &&
        (!clock_parse(text, first, last) || *last <= 0))
        errors_add(&request->errors, name, "bad_date",
                   "\"%s\" must be a day or a time after 1970, like 2026-03-04 or "
                   "2026-03-04T06:00:00-05:00",
                   text);
}

static void list_labels(struct request *request)
{
    struct search *search = begin(request, "labels");
    int64_t unused;
    read_facts(request, search);
    read_epc(request, search);
    query_terms(request, &search->terms);
    read_time(request, "from", &search->from, &unused);
    read_time(request, "to", &unused, &search->to);
    if (search->to && search->from > search->to)
        errors_add(&((struct listing *)request->state)->warnings, "to", "empty_range",
                   "to is before from, so no label can be found; swap them");
    finish(request, TASK(search_labels, search));
}

static void handle_labels(struct request *request)
{
    query_note_scan(request, "epc");
    own_tags_look_up(request, list_labels);
}

const struct route list_routes[] = {
    {"GET", "/v1/jobs", ROLE_READ, "printer, state, limit, next", handle_jobs, ROUTE_NO_BODY,
     METRICS_OTHER},
    {"GET", "/v1/labels", ROLE_READ, "gtin, sku, lot, date, epc, meta., from, to, limit, next",
     handle_labels, ROUTE_NO_BODY, METRICS_OTHER},
    {0},
};
