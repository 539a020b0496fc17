/* One label's way through a printer, by docs/printers.md and docs/applicators.md. The scripts have
 * the commands of printer_script.h, and these:
 *
 *   send                the tracker sends a new label; also "send a test", "send with user memory"
 *   expires             the label is no longer wanted
 *   replaced            a reload has given the printer's name another address
 *   is TEXT             checks the stage, or the outcome once the label has ended */
#include <sys/param.h>

#include "printer/label_tracker.h"
#include "printer_script.h"
#include "store_fixture.h"
#include "unit.h"

/* A printer that holds a label is asked at least every 500 ms; confirm_timeout is 10 s. */
static const struct script_row rows[] = {
    /* Labels that come out. */
    {"verified once it is read back and out", "",
     "send, got ~JX label, wait 300, is encoding, reads good, wait 300, is leaving,"
     "empties, wait 500, is verified, got nothing"},
    {"a read-back brings a status question at once", "",
     "send, wait 300, reads good & empties, is verified"},
    {"a status from before the read-back proves nothing", "",
     "counts nothing, send, wait 100, stalls, reads good, wait 500, is leaving, resumes,"
     "is verified"},
    {"another attempt's read-back confirms nothing", "",
     "send, reads for another attempt & empties, wait 500, is encoding, reads good, is verified"},
    {"verified with user memory", "user_bits = 128",
     "send with user memory, reads good & empties, is verified"},
    {"sent, without verify", "verify = no",
     "send, wait 300, is leaving, empties, wait 500, is sent"},
    {"a format that is never counted is given 1 s, but only once", "verify = no",
     "counts nothing, send, wait 990, is leaving, wait 500, is sent, send, is sent"},
    {"at an applicator it is given 1 s each time", "verify = no",
     "applicator, counts nothing, send, wait 1500, is sent; box gone, send, wait 990, is leaving"},
    {"sent, without status", "status = no", "send, wait 10, is sent, got ~JX label"},
    {"a fault during the print", "",
     "send, reads good, runs out, wait 60000, is leaving, recovers & empties, wait 1000,"
     "is verified +check_print"},
    {"a pause spoils no print", "",
     "send, reads good, pauses, wait 1000, recovers & empties, wait 500, is verified"},

    /* Bad tags. */
    {"no read-back data", "", "send, reads nothing & empties, is void tag_failed +to_discard"},
    {"a wrong EPC", "", "send, reads a wrong EPC & empties, is void wrong_epc +to_discard"},
    {"a wrong PC word", "", "send, reads a wrong PC & empties, is void wrong_pc +to_discard"},
    {"no TID", "", "send, reads no TID & empties, is void no_tid +to_discard"},
    {"a TID cut short", "", "send, reads half a TID & empties, is void no_tid +to_discard"},
    {"wrong user memory", "user_bits = 128",
     "send with user memory, reads wrong user memory & empties, is void wrong_user +to_discard"},
    {"the antenna reads the label before", "",
     "send, reads good & empties, send, reads the previous EPC & empties,"
     "is void previous_epc +to_discard"},
    {"the same tag is written twice", "",
     "send, reads good & empties, send, reads the same TID & empties,"
     "is void same_tid +to_discard"},
    {"a bad tag is void even if the link then breaks", "",
     "counts nothing, send, stalls, reads a wrong EPC, link breaks,"
     "is void wrong_epc +to_discard; may be held"},

    /* The timeout. In any print mode it sets on_box, which makes a later "replace" of a weighed
     * label at an applicator need box_to_come. */
    {"no read-back comes, and the connection is renewed", "",
     "counts nothing, send, wait 9900, is encoding, got ~JX label, wait 200,"
     "is unknown timeout +on_box; may be held, got ~JX"},
    {"the printer falls silent", "confirm_timeout = 2",
     "send, wait 100, empties, wait 100, stalls, wait 1700, is encoding, wait 300,"
     "is unknown timeout +on_box; may be held"},
    {"the clock starts once the label can have crossed a line of 9600 baud", "confirm_timeout = 1",
     "start, stalls, send, wait 1400, is encoding, resumes, reads good & empties, is verified"},
    {"the clock stops while the printer holds the label", "",
     "send, wait 60000, is encoding waiting_in_printer, reads good & empties, is verified"},
    {"the clock stops during a fault", "",
     "counts nothing, send, pauses, wait 60000, is encoding, recovers, wait 9000, is encoding,"
     "wait 1500, is unknown timeout +on_box; may be held"},
    {"nothing stops the clock of a replaced printer, whose label is then dropped", "",
     "send, replaced, wait 9900, got ~JX label, wait 200, is unknown timeout +on_box; may be held,"
     "got ~JA ~JX"},

    /* The link. */
    {"no byte has left", "", "start, link breaks & send, is queued"},
    {"lost before the printer has shown the label", "",
     "counts nothing, send, wait 100, link breaks, is unknown link_lost; may be held"},
    {"back in time, with the label still held", "",
     "applicator, send, link breaks, wait 3000, is encoding waiting_in_printer, link returns,"
     "wait 4000, reads good & empties, is verified; box gone, got ~JX label ~JX"},
    {"back in time, but the label has gone", "",
     "applicator, send, reads good, link breaks, empties, link returns, wait 100,"
     "is unknown link_lost +on_box; box unsure; may be held"},
    {"not back in time", "",
     "applicator, send, link breaks, wait 9900, is encoding waiting_in_printer, wait 200,"
     "is unknown link_lost +on_box; box unsure; may be held"},
    {"back during a fault, and the label has expired", "",
     "applicator, send, link breaks, runs out, link returns, wait 500, expires, wait 1000,"
     "is unknown link_lost +check_print +on_box; box unsure; may be held"},
    {"a label that the applicator never showed is on no box", "",
     "applicator, counts nothing, send, link breaks, is unknown link_lost; box unsure; may be "
     "held"},

    /* Withdrawal. */
    {"withdrawn from an applicator", "",
     "applicator, send, got ~JX label, wait 5000, expires, got ~JA,"
     "is void withdrawn +withdrawn; box to come"},
    {"withdrawn after its tag was written, which the next label then gets", "",
     "applicator, send, reads good, expires, is void withdrawn +withdrawn; box to come,"
     "send, reads the same TID & empties, is verified; box gone"},
    {"withdrawn from a paused printer", "",
     "send, pauses, wait 100, expires, is void withdrawn +withdrawn"},
    {"a label that is printing is left to finish", "",
     "send, wait 100, expires, wait 1000, reads good & empties, is verified, got ~JX label"},
    {"outside applicator mode, a withdrawn label may have been printing", "",
     "send, wait 3000, expires, is void withdrawn +to_discard; may be held"},
    {"during a fault, before its tag is written", "",
     "send, runs out, wait 1000, expires, wait 1000,"
     "is void withdrawn +check_print +to_discard; may be held"},
    {"during a fault, after its tag is written", "",
     "applicator, send, reads good, runs out, wait 1000, expires, wait 1000,"
     "is unknown maybe_withdrawn +check_print +to_discard +on_box; box unsure; may be held"},
    {"still counted 0.2 s after ~JA, so it is printing", "",
     "applicator, ignores ~JA, send, reads good, expires, wait 300, empties, wait 500,"
     "is verified; box gone"},
    {"gone within 0.2 s of ~JA", "",
     "applicator, ignores ~JA, send, reads good, expires, wait 100, empties, wait 100,"
     "is unknown maybe_withdrawn +on_box; box unsure; may be held"},
    {"gone within 0.2 s of ~JA, with no tag written", "",
     "applicator, ignores ~JA, send, expires, wait 100, empties, wait 100,"
     "is void withdrawn +to_discard; box unsure; may be held"},
    {"a waiting label that reads back wrong is withdrawn", "",
     "applicator, send, reads a wrong EPC, got ~JX label ~JA,"
     "is void wrong_epc +withdrawn; box to come"},
    {"a label that the printer has voided gets time to leave", "",
     "applicator, send, reads nothing, wait 1900, got ~JX label, wait 700, got ~JA,"
     "is void tag_failed +withdrawn; box to come"},

    /* Where a void's box is. */
    {"at a later position, the void has left with its box", "",
     "applicator, position F20, send, reads nothing & empties, got ~JX label getvar,"
     "is void tag_failed +to_discard +on_box; box gone"},
    {"at F0 and out at once, the void took no box", "",
     "applicator, position F0, send, wait 400, reads nothing & empties,"
     "is void tag_failed +to_discard; box to come"},
    {"at F0 but out after 0.5 s", "",
     "applicator, position F0, send, wait 600, reads nothing & empties,"
     "is void tag_failed +to_discard +on_box; box unsure"},
    {"at F0 but counted after its read-back", "",
     "applicator, position F0, send, reads nothing, empties, wait 100,"
     "is void tag_failed +to_discard +on_box; box unsure"},
    {"at F0 but not voided by the printer", "",
     "applicator, position F0, send, reads a wrong EPC & empties,"
     "is void wrong_epc +to_discard +on_box; box unsure"},
    {"no position within 0.3 s, and held before the write", "",
     "applicator, send, reads nothing & empties, wait 290, is leaving, wait 10,"
     "is void tag_failed +to_discard +on_box; box gone"},
    {"an unknown position, and never held", "",
     "applicator, position ?, counts nothing, send, reads nothing,"
     "is void tag_failed +to_discard +on_box; box unsure"},

    /* The printer's test. */
    {"a test is read back even without verify", "verify = no",
     "send a test, reads good & empties, is verified"},
    {"a test on a printer that cannot read back", "verify = no",
     "send a test, wait 100, empties, wait 11000, is sent"},
    {"a test that is seen only as half a format", "",
     "counts nothing, send a test, wait 11000, is unknown timeout +on_box; may be held"},
    {"a test on a printer with another format prefix", "",
     "ignores formats, send a test, wait 11000, is unknown format_ignored; may be held"},
    {"an applicator's test label is to be thrown away", "",
     "applicator, send a test, reads good & empties, is verified +to_discard; box gone"},
};

static struct {
    struct store_fixture store;
    struct dispatch dispatch;
    struct session session;
    struct tracker tracker;
    struct tracker_options options;
    int labels;
    bool is_tracking;
    int64_t due;
} test;

static void on_read_back(void *context, const struct printer_answer *answer, int64_t now)
{
    if (test.is_tracking)
        tracker_add_answer(context, answer, now);
}

/* Drives the tracker as label_tracker.h asks of its caller. */
static void step(short events, int64_t now)
{
    struct tracker *tracker = &test.tracker;
    session_step(&test.session, events, now);
    test.is_tracking = test.is_tracking && !tracker_step(tracker, test.options, now);
    test.session.snapshot.is_printing = test.is_tracking;
    test.due = test.is_tracking ? tracker_deadline(tracker, now) : INT64_MAX;
    if (!test.is_tracking || !session_can_ask(&test.session))
        return;
    if (now >= tracker_next_question(tracker))
        session_ask(&test.session, tracker->is_to_withdraw, now);
    else
        test.due = MIN(test.due, tracker_next_question(tracker));
}

static void send_label(const char *kind, int64_t now)
{
    char id[] = {(char)('a' + test.labels++), '\0'};
    if (!strcmp(kind, " a test"))
        fixture_submit_test(&test.store, id);
    else
        fixture_submit(&test.store, script_job(id, kind[0] ? "\"tag\": {\"user\": [\"10\"]}" : ""));
    fixture_take_next(&test.store, &test.dispatch);
    script_start();
    tracker_send(&test.tracker, &test.dispatch, now);
    test.options = (struct tracker_options){0};
    test.is_tracking = true;
}

static void expect_state(const char *expected)
{
    static const char *const boxes[] = {[BOX_NONE] = "",
                                        [BOX_TO_COME] = "; box to come",
                                        [BOX_GONE] = "; box gone",
                                        [BOX_UNSURE] = "; box unsure"};
    const struct tracker *tracker = &test.tracker;
    const struct outcome *outcome = &tracker->outcome;
    char text[200];
    if (test.is_tracking)
        snprintf(text, sizeof text, "%s %s",
                 tracker->stage == TRACKER_ENCODING ? "encoding" : "leaving",
                 states_reason[tracker_progress(tracker).reason].code);
    else
        snprintf(text, sizeof text, "%s%s%s",
                 fixture_describe(outcome->state, outcome->reason, outcome->flags),
                 boxes[outcome->box], tracker->may_be_held ? "; may be held" : "");
    script_expect(text_trim(text), expected);
}

static bool run_command(const char *command, int64_t now)
{
    const char *rest;
    if ((rest = script_after(command, "is "))) {
        expect_state(rest);
        return true;
    }
    if ((rest = script_after(command, "send")))
        send_label(rest, now);
    else if (!strcmp(command, "expires"))
        test.options.is_expired = true;
    else if (!strcmp(command, "replaced"))
        test.options.is_replaced = true;
    else
        return false;
    test.due = now;
    return true;
}

START_TEST(follows_a_label_to_its_end)
{
    char config[256];
    snprintf(config, sizeof config, SCRIPT_CONFIG "%s\n", rows[_i].settings);
    memset(&test, 0, sizeof test);
    fixture_open(&test.store, config);
    test.session.config = test.store.site->config.printers;
    test.session.on_read_back = on_read_back;
    test.session.context = &test.tracker;
    session_init(&test.session);
    test.tracker.session = &test.session;

    script_run(&rows[_i],
               &(struct script_machine){&test.session, &test.due, step, NULL, run_command});

    transport_close(&test.session.transport, "");
    readback_free(&test.tracker.readback);
    dispatch_forget(&test.dispatch);
    fixture_close(&test.store);
}
END_TEST

void label_tracker_tests(TCase *tests)
{
    ADD_ROWS(tests, follows_a_label_to_its_end, rows);
}
