/* The sender over a store in memory, by the table in queue_sender.h and the manual. The scripts
 * have the commands of printer_script.h, and these:
 *
 *   submit ID [MEMBER]  a job for one label is accepted, with one more JSON member if given
 *   cancel ID
 *   store fails, store stalls, store works
 *   stop, abandon       the daemon is told to stop; and its few seconds of grace are over
 *   restart             the daemon is killed, and started again
 *   retire, reload      a reload removes the printer; or keeps it, with "reload SETTING"
 *   went STATES         checks the states entered since the last check, or "nowhere"
 *   forget              forgets those states
 *   ID is TEXT          checks a job's first label in the store; ID2 is its second
 *   hold is CODE, sender is finished, sender is working */
#include "printer/queue_sender.h"
#include "printer_script.h"
#include "store_fixture.h"
#include "unit.h"

#define READY "start, got ~JX, forget,"
#define PRINTING READY "submit a, got label, forget,"
#define WAITING "applicator," PRINTING "a is sending waiting_in_printer,"
#define WEIGHT "\"net_weight_kg\": \"12.5\""

static const struct script_row rows[] = {
    /* Starting, and labels that come out. */
    {"an empty queue", "",
     "start, went ADOPTING IDLE NOTING IDLE TAKING IDLE, wait 60000, went nowhere, got ~JX"},
    {"a label from queued to verified", "",
     READY "submit a, went TAKING WATCHING, got label, a is sending, reads good & empties,"
           "went RECORDING IDLE TAKING IDLE, a is verified, got nothing"},
    {"one label at a time, in order", "",
     PRINTING "submit b, wait 1000, b is queued, got nothing, reads good & empties,"
              "a is verified, b is sending, got label"},
    {"a printer without status", "status = no",
     READY "submit a & submit b, wait 20, a is sent, b is sent, got label label"},
    {"a void is replaced", "",
     PRINTING "reads nothing & empties, a is void tag_failed +to_discard, a2 is sending,"
              "reads good & empties, a2 is verified"},
    {"an unknown label holds the queue", "",
     "counts nothing," PRINTING "submit b, wait 11000, a is unknown timeout +on_box,"
     "hold is unknown_label, b is queued, got ~JX"},

    /* Nothing goes to a printer that is not ready. */
    {"offline", "",
     "link breaks, start, submit a, wait 10000, a is queued, link returns, wait 4000,"
     "a is sending, got ~JX label"},
    {"a fault since the last status", "",
     READY "runs out & submit a, wait 5000, a is queued, got nothing, recovers, wait 500,"
           "got label"},
    {"a fault while the outcome was being stored", "",
     PRINTING "submit b, store stalls, reads good & empties, wait 200, pauses, store works,"
              "wait 1000, b is queued, got nothing"},
    {"another resolution", "",
     "300 dpi, start, submit a, wait 1000, hold is wrong_dpi, a is queued, got ~JX"},
    {"the link breaks while the label is being taken", "",
     READY "store stalls, submit a, link breaks, store works, went TAKING RECORDING IDLE,"
           "a is queued, link returns, wait 1000, got ~JX label"},
    {"the link is renewed while the label is being taken", "",
     READY "store stalls, submit a, link breaks, link returns, wait 100, store works,"
           "went TAKING RECORDING IDLE TAKING WATCHING, got ~JX label"},

    /* Cancelling and expiry. */
    {"a waiting label is recorded once", "",
     "applicator," READY "submit a, went TAKING WATCHING REVIEWING WATCHING, wait 60000,"
     "went nowhere"},
    {"a cancel withdraws a waiting label", "",
     WAITING "cancel a, went REVIEWING WATCHING RECORDING IDLE TAKING IDLE, got ~JA,"
             "a is void withdrawn +withdrawn, a2 is missing"},
    {"a cancel lets a print finish", "",
     PRINTING "cancel a, went REVIEWING WATCHING, wait 500, reads good & empties, a is verified,"
              "got nothing"},
    {"expiry withdraws a waiting label on time", "",
     "applicator," READY "submit a \"expires_in\": 7, wait 6999, got label, wait 1, got ~JA,"
     "a is void withdrawn +withdrawn"},
    {"a read-back counts while the store is busy", "",
     PRINTING "store stalls, cancel a, reads good & empties, store works, a is verified"},
    {"the store's delay does not count against the label", "",
     "counts nothing," PRINTING "wait 100, store stalls, cancel a, wait 30000, store works,"
     "wait 1000, reads good, a is verified"},

    /* Labels that have ended, or are not ours. */
    {"a fault within 10 s may have spoiled the last label", "",
     PRINTING "reads good & empties, wait 8000, runs out, wait 2000, a is verified +check_print"},
    {"a later fault has not", "",
     PRINTING "reads good & empties, wait 12000, runs out, wait 6000, a is verified"},
    {"a fault before the next label is encoded may have spoiled both", "",
     PRINTING "submit b, reads good & empties, runs out, wait 1000, a is verified +check_print,"
              "b is sending +check_print"},
    {"a fault after that has spoiled only the next", "",
     PRINTING "submit b, reads good & empties, reads good, runs out, wait 1000, a is verified,"
              "b is sending +check_print"},
    {"an unknown label that the printer still holds is withdrawn", "on_unknown = skip",
     WAITING "submit b, link breaks, wait 11000, a is unknown link_lost +on_box, link returns,"
             "wait 5000, got ~JX ~JA label, a is unknown link_lost +withdrawn"},
    {"nothing is sent while an unknown label may yet be counted", "on_unknown = skip",
     "applicator, counts nothing," PRINTING "submit b, link breaks, link returns, wait 900,"
     "got ~JX, wait 500, got label"},
    {"another program's label is left alone, and has taken a box", "",
     "applicator, holds," READY "submit a " WEIGHT ", wait 10000, empties, wait 1000,"
     "hold is out_of_step, a is queued, got nothing"},

    /* The store fails. */
    {"while adopting", "",
     "store fails, start, went ADOPTING NEW, store works, wait 100, went nowhere, wait 400,"
     "went ADOPTING IDLE NOTING IDLE TAKING IDLE"},
    {"while noting", "",
     READY "store fails, reload, went NOTING BACKING_OFF, store works, wait 100, went nowhere,"
           "wait 400, went NOTING IDLE TAKING IDLE"},
    {"while taking, so nothing is sent", "",
     READY "store fails, submit a, went TAKING BACKING_OFF, got nothing, a is queued,"
           "link breaks, store works, wait 500, went IDLE, link returns, wait 1000, got ~JX label"},
    {"while taking, so an empty queue is not believed", "",
     READY "store stalls, submit a, cancel a, store fails, went TAKING BACKING_OFF, store works,"
           "wait 500, went TAKING IDLE"},
    {"while reviewing, so the cancel is looked at again", "",
     WAITING "store fails, cancel a, went REVIEWING WATCHING, store works, wait 100, got nothing,"
             "wait 400, got ~JA, a is void withdrawn +withdrawn"},
    {"while reviewing, and the label ends before the retry", "",
     PRINTING "submit b, reads good & empties, store fails, runs out, wait 1000,"
              "recovers & reads good & empties, wait 500, store works, wait 1000, a is verified "
              "+check_print"},
    {"while recording, so the next label waits", "",
     PRINTING "submit b, store fails, reads good & empties, went RECORDING RETRY_RECORD, wait 300,"
              "went RECORDING RETRY_RECORD, a is sending, got nothing, store works, wait 300,"
              "went RECORDING IDLE TAKING WATCHING, a is verified, got label"},

    /* The daemon stops. */
    {"an idle sender", "", READY "stop, sender is finished, submit a, wait 1000, got nothing"},
    {"a sender that the store never let start", "", "store fails, start, stop, sender is finished"},
    {"a print is finished first", "",
     PRINTING "submit b, stop, wait 1000, sender is working, reads good & empties,"
              "went RECORDING IDLE, sender is finished, a is verified, b is queued"},
    {"a print that takes too long", "",
     PRINTING "stop, abandon, went RECORDING IDLE, sender is finished, a is unknown restart"},
    {"an outcome that cannot be stored is unknown at the next start", "",
     PRINTING "stop, store fails, reads good & empties, went RECORDING IDLE, sender is finished,"
              "store works, restart, a is unknown restart"},
    {"a waiting label is left in the printer, and adopted", "",
     WAITING "stop, wait 500, went IDLE, sender is finished, restart,"
             "went ADOPTING WATCHING REVIEWING WATCHING,"
             "wait 60000, reads good & empties, a is verified, got ~JX"},
    {"a label that waits outside applicator mode is left only at the end", "",
     PRINTING "wait 3000, stop, wait 1000, sender is working, abandon, sender is finished,"
              "a is sending waiting_in_printer"},
    {"a waiting label that is being withdrawn is not left", "",
     WAITING "ignores ~JA, cancel a, stop, wait 1000, sender is working"},
    {"an adopted label keeps its read-back", "",
     WAITING "reads good, restart, wait 1000, empties, wait 500, a is verified"},
    {"an adopted label can be cancelled", "",
     WAITING "restart, cancel a, got ~JX ~JA, a is void withdrawn +withdrawn"},
    {"a waiting label has gone during the restart", "",
     WAITING "reads good, empties & restart, a is unknown restart +on_box, hold is unknown_label"},
    {"a label that was not on record as waiting is withdrawn after a restart", "",
     PRINTING "restart, a is unknown restart, wait 3000, got ~JX ~JA,"
              "a is unknown restart +withdrawn"},

    /* Reloads. */
    {"a removed printer finishes its label, and takes no other", "",
     PRINTING "submit b, retire, sender is working, reads good & empties, sender is finished,"
              "a is verified, b is queued"},
    {"a removed printer does not wait for ever", "",
     WAITING "retire, wait 11000, a is unknown timeout +on_box, sender is finished, got ~JA ~JX"},
    {"a removed printer's outcome is stored late", "",
     PRINTING "retire, store fails, reads good & empties, sender is working, store works,"
              "wait 300, a is unknown store_failed, sender is finished"},
    {"a removed printer comes back", "",
     PRINTING "submit b, retire, reload, reads good & empties, b is sending"},
    {"a label ends under its old settings", "",
     PRINTING "submit b, reload verify = no, empties, wait 2000, a is sending, reads good,"
              "a is verified, got label, empties, wait 500, b is sent"},
    {"a new status setting needs a new connection", "", READY "reload status = no, got ~JX"},
    {"a new address does not wait for ever for the old printer's label", "",
     WAITING "reload address = /nonexistent/other, wait 11000, a is unknown timeout +on_box"},
};

static struct {
    struct store_fixture store;
    enum {
        WORKS,
        FAILS,
        STALLS
    } store_behaviour;
    struct store_work *work; /* handed to the store, and not yet run */
    struct sender sender;
    enum sender_state state;
    struct buf went;
} test;

static void write_later(struct store *store, struct store_work *work)
{
    (void)store;
    ck_assert_ptr_null(test.work);
    test.work = work;
}

static void note_state(void)
{
    static const char *const names[] = {
        [SENDER_NEW] = "NEW",
        [SENDER_ADOPTING] = "ADOPTING",
        [SENDER_IDLE] = "IDLE",
        [SENDER_NOTING] = "NOTING",
        [SENDER_TAKING] = "TAKING",
        [SENDER_WATCHING] = "WATCHING",
        [SENDER_REVIEWING] = "REVIEWING",
        [SENDER_RECORDING] = "RECORDING",
        [SENDER_BACKING_OFF] = "BACKING_OFF",
        [SENDER_RETRY_RECORD] = "RETRY_RECORD",
    };
    if (test.sender.state != test.state)
        buf_add_item(&test.went, " ", names[test.sender.state]);
    test.state = test.sender.state;
}

static void serve_store(int64_t now)
{
    struct store_work *work = test.work;
    note_state();
    test.store.elapsed_ms = now;
    if (!work || test.store_behaviour == STALLS)
        return;
    test.work = NULL;
    fixture_run(&test.store, work, test.store_behaviour == FAILS);
}

static void step(short events, int64_t now)
{
    sender_step(&test.sender, events, now);
}

static void create_sender(void)
{
    struct site *site = test.store.site;
    sender_init(&test.sender, NULL, NULL, site, site->config.printers);
    test.sender.write = write_later;
    test.state = SENDER_NEW;
}

static void kill_sender(void)
{
    dispatch_forget(&test.sender.dispatch);
    sender_destroy(&test.sender);
    test.work = NULL;
}

static void reload(const char *setting)
{
    char config[256];
    snprintf(config, sizeof config, "%s%s\n",
             strstr(setting, "address") ? SCRIPT_SITE : SCRIPT_CONFIG, setting + !!setting[0]);
    struct site *site = fixture_load_site(config);
    sender_set_site(&test.sender, site);
    site_release(site);
}

/* Returns false if the command is not a check. */
static bool check(const char *command)
{
    const char *rest;
    if ((rest = script_after(command, "went "))) {
        script_expect(test.went.length ? test.went.data : "nowhere", rest);
        buf_free(&test.went);
    } else if ((rest = script_after(command, "hold is "))) {
        script_expect(fixture_hold(&test.store), rest);
    } else if ((rest = script_after(command, "sender is "))) {
        script_expect(sender_is_finished(&test.sender) ? "finished" : "working", rest);
    } else if ((rest = strstr(command, " is "))) {
        char id[] = {command[0], '\0'};
        script_expect(fixture_label(&test.store, id, command[1] == '2' ? 2 : 1), rest + 4);
    } else {
        return false;
    }
    return true;
}

static bool run_command(const char *command, int64_t now)
{
    const char *rest;
    test.store.elapsed_ms = now;
    if ((rest = script_after(command, "submit "))) {
        fixture_submit(&test.store, script_job((char[]){rest[0], '\0'}, rest + 1));
        sender_wake(&test.sender);
    } else if ((rest = script_after(command, "cancel "))) {
        fixture_cancel(&test.store, rest);
        sender_notify_cancel(&test.sender);
    } else if ((rest = script_after(command, "store "))) {
        test.store_behaviour = !strcmp(rest, "fails")    ? FAILS
                               : !strcmp(rest, "stalls") ? STALLS
                                                         : WORKS;
    } else if ((rest = script_after(command, "reload"))) {
        reload(rest);
    } else if (!strcmp(command, "retire")) {
        test.sender.lifecycle = SENDER_RETIRING;
    } else if (!strcmp(command, "stop")) {
        test.sender.lifecycle = SENDER_STOPPING;
    } else if (!strcmp(command, "abandon")) {
        sender_abandon(&test.sender, now);
    } else if (!strcmp(command, "restart")) {
        kill_sender();
        fixture_restart(&test.store);
        create_sender();
    } else if (!strcmp(command, "forget")) {
        buf_free(&test.went);
    } else {
        return check(command);
    }
    return true;
}

START_TEST(takes_labels_from_the_queue_to_their_end)
{
    char config[256];
    snprintf(config, sizeof config, SCRIPT_CONFIG "%s\n", rows[_i].settings);
    memset(&test, 0, sizeof test);
    fixture_open(&test.store, config);
    create_sender();

    script_run(&rows[_i], &(struct script_machine){&test.sender.session, &test.sender.due, step,
                                                   serve_store, run_command});

    kill_sender();
    buf_free(&test.went);
    fixture_close(&test.store);
}
END_TEST

void sender_tests(TCase *tests)
{
    ADD_ROWS(tests, takes_labels_from_the_queue_to_their_end, rows);
}
