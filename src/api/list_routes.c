#include "api/list_routes.h"

#include <inttypes.h>
#include <strings.h>

#include "api/stored.h"
#include "api/view.h"
#include "base/clock.h"
#include "base/mem.h"
#include "base/text.h"
#include "epc/reading.h"
#include "gs1/spelling.h"
#include "http/reply.h"
#include "store/search.h"

enum {
    LIMIT_DEFAULT = 100,
    LIMIT_MAX = 1000
};

/* The page is written on the store's reading thread, row by row. */
struct listing {
    struct search search;
    bool (*run)(struct db *, struct search *);
    struct buf page;
    size_t rows;
};

static void free_listing(void *context)
{
    buf_free(&((struct listing *)context)->page);
}

static void add_row(const struct job_record *job, void *context)
{
    struct listing *listing = context;
    buf_add_text(&listing->page, listing->rows++ ? "," : "");
    json_write(job->label_count ? view_found_label(job, job->labels) : view_job(job),
               &listing->page);
}

static void write_page(struct db *db, void *context)
{
    struct listing *listing = ((struct request *)context)->state;
    const struct search_cursor *last = &listing->search.cursor;
    if (listing->run(db, &listing->search))
        buf_printf(&listing->page, "],\"next\":\"%" PRId64 "-%" PRId64 "-%" PRId64 "\"}\n",
                   last->created, last->key, last->number);
    else
        buf_add_text(&listing->page, "],\"next\":null}\n");
}

static void send_page(struct request *request)
{
    reply_body(request, MHD_HTTP_OK, REPLY_JSON, &((struct listing *)request->state)->page);
}

static void read_cursor(struct request *request, struct search_cursor *cursor)
{
    char text[64];
    if (!request_parameter(request, "next", text, sizeof text))
        return;
    int64_t *numbers[] = {&cursor->created, &cursor->key, &cursor->number};
    char *rest = text;
    bool valid = true;
    for (size_t i = 0; i < COUNT(numbers); i++)
        valid =
            valid && rest &&
            text_to_integer(strsep(&rest, "-"), 0, i < 2 ? INT64_MAX : INT32_MAX - 1, numbers[i]);
    if (!valid || rest)
        faults_add(&request->faults, "next", "bad_value",
                   "it must be the \"next\" of the page before, unchanged");
}

static struct listing *begin(struct request *request, const char *member,
                             bool (*run)(struct db *, struct search *))
{
    struct listing *listing = request_keep(request, sizeof *listing, free_listing);
    listing->run = run;
    listing->search = (struct search){
        .site = request->site, .limit = LIMIT_DEFAULT, .visit = add_row, .context = listing};
    buf_printf(&listing->page, "{\"%s\":[", member);
    request_number(request, "limit", 1, LIMIT_MAX, &listing->search.limit);
    read_cursor(request, &listing->search.cursor);
    return listing;
}

static void finish(struct request *request)
{
    if (request->faults.count)
        reply_faults(request, MHD_HTTP_BAD_REQUEST);
    else
        stored_read(request, write_page, send_page);
}

void lists_jobs(struct request *request)
{
    struct search *search = &begin(request, "jobs", search_jobs)->search;
    request_parameter(request, "printer", search->printer, sizeof search->printer);
    char state[32];
    search->by_state = request_parameter(request, "state", state, sizeof state);
    while (search->by_state && search->state < JOB_STATES &&
           strcasecmp(state, states_job[search->state]) != 0)
        search->state++;
    if (search->state == JOB_STATES)
        faults_add(
            &request->faults, "state", "bad_value",
            "\"%s\" must be one of: encoded, queued, printing, held, done, failed, cancelled",
            state);
    finish(request);
}

/* A mistyped recall must be an error, not an empty list: so each value is checked as GS1 data. */
static void read_facts(struct request *request, struct search *search)
{
    struct faults *faults = &request->faults;
    char text[AI_VALUE_SIZE];
    char gtin[AI_VALUE_SIZE];
    struct gs1_data checked;
    checked.count = 0;
    if (request_parameter(request, "gtin", text, sizeof text) &&
        spelling_gtin(text, false, gtin, "gtin", faults) &&
        gs1_add(&checked, "01", gtin, "gtin", faults))
        search->gtin = (int64_t)text_digits_value(gtin, 14);
    if (request_parameter(request, "lot", search->lot, sizeof search->lot))
        gs1_add(&checked, "10", search->lot, "lot", faults);
    if (!request_parameter(request, "date", text, sizeof text))
        return;
    if (!checked.count && !faults->count)
        faults_add(faults, "date", "required",
                   "a search by the date on the label needs gtin or lot too");
    if (spelling_date(text, clock_year(), search->date, "date", faults))
        gs1_add(&checked, "17", search->date, "date", faults);
}

static void read_epc(struct request *request, struct search *search)
{
    char text[1024];
    struct reading reading;
    if (!request_parameter(request, "epc", text, sizeof text) ||
        !reading_parse(text, &reading, "epc", &request->faults))
        return;
    const struct epc *epc = &reading.epc;
    if (!epc->family || !epc->family->key) {
        faults_add(&request->faults, "epc", "bad_value",
                   "\"%.80s\" names no single GS1 item; search by gtin and lot instead", text);
        return;
    }
    tag_claim(epc, search->claim);
    if (epc->family->serial)
        TEXT_SET(search->serial, gs1_value(&epc->data, epc->family->serial));
}

static void read_time(struct request *request, const char *name, int64_t *first, int64_t *last)
{
    char text[48];
    if (request_parameter(request, name, text, sizeof text) &&
        (!clock_parse(text, first, last) || *last <= 0))
        faults_add(&request->faults, name, "bad_date",
                   "\"%s\" must be a day or a time after 1970, like 2026-03-04 or "
                   "2026-03-04T06:00:00-05:00",
                   text);
}

void lists_labels(struct request *request)
{
    struct search *search = &begin(request, "labels", search_labels)->search;
    int64_t unused;
    read_facts(request, search);
    read_epc(request, search);
    read_time(request, "from", &search->from, &unused);
    read_time(request, "to", &unused, &search->to);
    finish(request);
}
