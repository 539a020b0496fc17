#include "store_fixture.h"

#include <stdlib.h>
#include <unistd.h>

#include "input/json_input.h"
#include "label/test_label.h"
#include "store/db/schema.h"
#include "store/ops/label_actions.h"
#include "store/ops/queue.h"
#include "store/ops/submit.h"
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

void fixture_commit(struct store_fixture *store)
{
    bool is_committed = db_commit(&store->db);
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
    if (work->prepare.run)
        work->prepare.run(&store->db, work->prepare.data);
    work_run(work, &store->db);
    if (work->is_stale) {
        fixture_commit(store);
        fixture_run(store, work, is_failing);
        return;
    }
    ck_assert_str_eq(store->db.error, "");
    if (is_failing)
        db_fail(&store->db, "the disk is full");
    work->result = db_commit(&store->db) ? WORK_DONE : WORK_FAILED;
    work->done(work->context);
}

/* Takes ownership of the submission's spec. */
static void submit(struct store_fixture *store, struct submission *submission)
{
    submit_plan(submission, NULL);
    fixture_begin(store);
    submit_job(&store->db, submission);
    fixture_commit(store);
    assert_no_errors(submission->result->errors);
    lookup_forget(submission->result);
    submit_forget(submission);
}

void fixture_submit(struct store_fixture *store, const char *json)
{
    struct errors errors = {0};
    struct lookup result = {.site = store->site, .errors = &errors};
    struct submission submission = {.result = &result, .actor = ""};
    struct buf body = {0};
    buf_add_text(&body, json);
    cJSON *parsed = input_parse(&body, &errors);
    assert_no_errors(&errors);
    submit_read(&submission, parsed, NULL);
    cJSON_Delete(parsed);
    buf_free(&body);
    assert_no_errors(&errors);
    submit(store, &submission);
}

void fixture_submit_test(struct store_fixture *store, const char *id)
{
    struct job *spec = test_label_job(store->site, store->site->config.printers, false);
    TEXT_SET(spec->id, id);
    struct errors errors = {0};
    struct lookup result = {.site = store->site, .errors = &errors};
    submit(store,
           &(struct submission){.result = &result, .actor = "", .is_test = true, .spec = spec});
}

void fixture_cancel(struct store_fixture *store, const char *id)
{
    struct errors errors = {0};
    struct lookup lookup = {.id = id, .site = store->site, .errors = &errors};
    fixture_begin(store);
    label_actions_cancel(&store->db, &(struct label_action){.lookup = &lookup, .actor = ""});
    fixture_commit(store);
    assert_no_errors(&errors);
    lookup_forget(&lookup);
}

void fixture_restart(struct store_fixture *store)
{
    fixture_begin(store);
    queue_recover(&store->db, store->site);
    fixture_commit(store);
}

void fixture_take_next(struct store_fixture *store, struct dispatch *dispatch)
{
    dispatch_forget(dispatch);
    *dispatch = (struct dispatch){.site = store->site, .printer = store->site->config.printers};
    fixture_begin(store);
    queue_plan_next(&store->db, dispatch);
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
    struct label_record label;
    fixture_begin(store);
    bool is_found = labels_read(&store->db, jobs_find(&store->db, id), number, &label);
    fixture_commit(store);
    return is_found ? fixture_describe(label.state, label.reason, label.flags) : "missing";
}

const char *fixture_hold(struct store_fixture *store)
{
    struct hold_list holds;
    fixture_begin(store);
    holds_read(&store->db, store->site->config.printers->name, &holds);
    fixture_commit(store);
    return holds.count ? states_hold[holds.items[0].hold].code : "none";
}
