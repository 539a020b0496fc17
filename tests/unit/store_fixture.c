#include "store_fixture.h"

#include <stdlib.h>
#include <unistd.h>

#include "input/input.h"
#include "input/job_input.h"
#include "label/test_label.h"
#include "store/db/schema.h"
#include "store/ops/actions.h"
#include "store/ops/queue.h"
#include "store/ops/submit.h"
#include "store/record/counters.h"
#include "store/record/holds.h"
#include "unit.h"

static const int64_t start_ms = 1767268800000; /* 2026-01-01T12:00Z */

static void assert_no_errors(struct errors *errors)
{
    ck_assert_msg(!errors->count, "%s", errors->count ? errors->items[0].message : "");
    errors_free(errors);
}

struct site *fixture_load_site(const char *config)
{
    char path[] = "/tmp/smartlabeld-unit-XXXXXX";
    int fd = mkstemp(path);
    ck_assert_int_eq(write(fd, config, strlen(config)), strlen(config));
    close(fd);
    struct errors errors = {0};
    struct site *site = site_load(path, &errors);
    unlink(path);
    assert_no_errors(&errors);
    return site;
}

void fixture_begin(struct store_fixture *store)
{
    db_begin(&store->db, true);
    store->db.now = start_ms + store->elapsed_ms;
}

static bool commit(struct store_fixture *store)
{
    counters_write(&store->db);
    return db_commit(&store->db);
}

void fixture_commit(struct store_fixture *store)
{
    bool is_committed = commit(store);
    ck_assert_msg(is_committed, "%s", store->db.error);
}

void fixture_open(struct store_fixture *store, const char *config)
{
    *store = (struct store_fixture){.site = fixture_load_site(config)};
    ck_assert(db_open(&store->db, ":memory:", SQLITE_OPEN_READWRITE));
    fixture_begin(store);
    schema_migrate(&store->db, 0);
    fixture_commit(store);
    schema_load_counts(&store->db);
}

void fixture_close(struct store_fixture *store)
{
    db_close(&store->db);
    site_release(store->site);
}

void fixture_run(struct store_fixture *store, struct store_work *work, bool is_failing)
{
    fixture_begin(store);
    work->run(&store->db, work->data);
    ck_assert_str_eq(store->db.error, "");
    if (is_failing)
        db_fail(&store->db, "the disk is full");
    work->result = commit(store) ? WORK_DONE : WORK_FAILED;
    work->done(work->context);
}

/* Takes ownership of spec. */
static void submit(struct store_fixture *store, struct job *spec, bool is_test)
{
    struct errors errors = {0};
    struct lookup lookup = {.site = store->site, .errors = &errors, .job = {.spec = spec}};
    struct intake intake = {.lookup = &lookup, .is_test = is_test};
    intake_plan(&intake, NULL);
    fixture_begin(store);
    intake_submit(&store->db, &intake);
    fixture_commit(store);
    assert_no_errors(&errors);
    records_free(&lookup.job);
}

void fixture_submit(struct store_fixture *store, const char *json)
{
    struct errors errors = {0};
    struct job_input input = {.catalogue = &store->site->catalogue, .today = 20260101};
    struct job *spec = job_new();
    struct buf body = {0};
    buf_add_text(&body, json);
    cJSON *parsed = input_parse(&body, &errors);
    assert_no_errors(&errors);
    job_input_read(parsed, &input, spec, &errors);
    cJSON_Delete(parsed);
    buf_free(&body);
    assert_no_errors(&errors);
    submit(store, spec, false);
}

void fixture_submit_test(struct store_fixture *store, const char *id)
{
    struct job *spec = test_label_job(store->site, store->site->config.printers, false);
    TEXT_SET(spec->id, id);
    submit(store, spec, true);
}

void fixture_cancel(struct store_fixture *store, const char *id)
{
    struct errors errors = {0};
    struct lookup lookup = {.id = id, .site = store->site, .errors = &errors};
    fixture_begin(store);
    actions_cancel(&store->db, &(struct job_action){.lookup = &lookup, .actor = ""});
    fixture_commit(store);
    assert_no_errors(&errors);
    records_free(&lookup.job);
}

void fixture_restart(struct store_fixture *store)
{
    fixture_begin(store);
    queue_recover(&store->db, store->site);
    fixture_commit(store);
}

void fixture_free_dispatch(struct dispatch *dispatch)
{
    records_free(&dispatch->job);
}

void fixture_take_next(struct store_fixture *store, struct dispatch *dispatch)
{
    fixture_free_dispatch(dispatch);
    *dispatch = (struct dispatch){.site = store->site, .printer = store->site->config.printers};
    fixture_begin(store);
    queue_take_next(&store->db, dispatch);
    fixture_commit(store);
    ck_assert_msg(dispatch->job.key, "the queue gave no label");
}

const char *fixture_describe(enum label_state state, enum label_reason reason, int flags)
{
    static const struct {
        enum label_flag flag;
        const char *name;
    } names[] = {
        {FLAG_CHECK_PRINT, "check_print"}, {FLAG_SAME_TID, "same_tid"},
        {FLAG_WITHDRAWN, "withdrawn"},     {FLAG_TO_DISCARD, "to_discard"},
        {FLAG_ON_BOX, "on_box"},           {FLAG_UNLABELLED, "unlabelled"},
    };
    static struct buf text;
    buf_truncate(&text, 0);
    buf_add_text(&text, states_label[state]);
    if (reason)
        buf_add_item(&text, " ", states_reason[reason].code);
    for (size_t i = 0; i < COUNT(names); i++)
        if (flags & (int)names[i].flag)
            buf_printf(&text, " +%s", names[i].name);
    return text.data;
}

const char *fixture_label(struct store_fixture *store, const char *id, int number)
{
    struct job_record job = {0};
    fixture_begin(store);
    bool is_found = records_read_with_label(&store->db, records_find(&store->db, id), number, &job);
    fixture_commit(store);
    const char *text =
        is_found ? fixture_describe(job.labels->state, job.labels->reason, job.labels->flags)
                 : "missing";
    records_free(&job);
    return text;
}

const char *fixture_hold(struct store_fixture *store)
{
    struct queue_record queue;
    fixture_begin(store);
    holds_read_queue(&store->db, store->site->config.printers->name, &queue);
    fixture_commit(store);
    return queue.hold_count ? states_hold[queue.holds[0].hold].code : "none";
}
