#include "printer/label_tracker.h"

#include <sys/param.h>

#include "base/text.h"
#include "label/render.h"
#include "label/rfid.h"

enum {
    EJECTED_MS = 2000, /* a printer ejects a label that it has voided within this time */
    DROPPED_MS = 200,  /* a printer obeys a ~JA within this time */
    DRAIN_MS = 5,
    POSITION_MS = 300, /* a printer answers a getvar within this time, plus the round trip */
    AT_ONCE_MS = 500,  /* a void that is out this soon cannot have waited for a start signal */
};

static void await_fresh_status(struct tracker *tracker)
{
    tracker->first_fresh = tracker->session->asked + 1;
}

/* Whether the label's tag is read back. A test label's is even with verify = no, to try it out. */
static bool is_read_back(const struct printer_config *config, const struct label_record *label)
{
    return label->epc.length && !label->copy_of &&
           (config->verify || (config->status && label->flags & FLAG_TEST));
}

static void begin(struct tracker *tracker, const struct dispatch *dispatch, int64_t now)
{
    const struct label_record *label = &dispatch->label;
    struct session *session = tracker->session;
    *tracker = (struct tracker){
        .session = session,
        .readback = tracker->readback,
        .pace = tracker->pace,
        .stage = is_read_back(session->config, label) ? TRACKER_ENCODING : TRACKER_LEAVING,
        .is_test = label->flags & FLAG_TEST,
        .connection = session->connections,
        .written_before = session->transport.written + session->transport.out.length,
        .sent_at = now,
        .stage_since = now,
        .time_left = session->config->confirm_timeout_ms,
        .counted_at = now,
    };
    readback_start(&tracker->readback, &label->epc, buf_text(&dispatch->plan->user),
                   rfid_tid_bytes(session->config, label->write));
    session_take_withdrawal(session);
    session->snapshot.answers[ANSWER_EPC][0] = '\0';
    session->snapshot.answers[ANSWER_TID][0] = '\0';
}

static void send_label(struct tracker *tracker, const char *zpl, int64_t now)
{
    session_send(tracker->session, zpl);
    transport_follow_label(&tracker->session->transport, tracker->written_before, now);
}

/* Sends a test label with a status question before its closing ^XZ. A printer that has understood
 * our ^XA then reports a partial format; one with another format prefix does not. */
static void send_with_question(struct tracker *tracker, char *zpl, int64_t now)
{
    struct session *session = tracker->session;
    char *last = strrchr(zpl, '^');
    *last = '\0';
    send_label(tracker, zpl, now);
    session_ask(session, false, now);
    *last = '^';
    session_send(session, last);
}

void tracker_send(struct tracker *tracker, const struct dispatch *dispatch, int64_t now)
{
    begin(tracker, dispatch, now);
    struct label label;
    struct buf zpl = {0};
    stored_plan_build_label(dispatch->plan, &dispatch->label, &label);
    label.is_read_back = tracker->stage == TRACKER_ENCODING;
    render_zpl(&label, tracker->readback.attempt, &zpl);
    label_free(&label);
    if (tracker->is_test)
        send_with_question(tracker, zpl.data, now);
    else
        send_label(tracker, zpl.data, now);
    await_fresh_status(tracker);
    buf_free(&zpl);
}

void tracker_adopt(struct tracker *tracker, const struct dispatch *dispatch, int64_t now)
{
    const struct label_record *label = &dispatch->label;
    begin(tracker, dispatch, now);
    TEXT_SET(tracker->readback.attempt, dispatch->attempt);
    tracker->evidence = SEEN_WAITING;
    tracker->was_held_unread = !label->tid[0];
    tracker->lost_reason = REASON_RESTART;
    if (label->tid[0]) {
        tracker->stage = TRACKER_LEAVING;
        tracker->readback.outcome.state = LABEL_VERIFIED;
        TEXT_SET(tracker->readback.outcome.tid, label->tid);
    }
    await_fresh_status(tracker);
}

bool tracker_add_answer(struct tracker *tracker, const struct printer_answer *answer, int64_t now)
{
    if (strcmp(answer->attempt, tracker->readback.attempt) != 0)
        return false;
    if (readback_add_answer(&tracker->readback, answer)) {
        tracker->stage = TRACKER_LEAVING;
        tracker->stage_since = now;
        tracker->is_unstoppable |= tracker->withdraw_sent_at != 0;
        tracker->time_left = tracker->session->config->confirm_timeout_ms;
        tracker->counted_at = now;
    }
    /* The printer's answers come in order, so a status that follows the read-back is newer, even if
     * it was asked for earlier. That status also ends a read-back that has no terminator. */
    if (status_poll_is_unanswered(&tracker->session->poll))
        tracker->first_fresh = tracker->session->asked;
    else
        await_fresh_status(tracker);
    return true;
}

static bool is_bad(const struct tracker *tracker)
{
    return tracker->readback.outcome.state == LABEL_VOID;
}

enum ending {
    END_OUT,
    END_DROPPED,
    END_PROBABLY_DROPPED,
    END_UNKNOWN,
    END_UNSENT,
};

/* Returns when the last finished status question was asked, in ms after the label was sent. */
static int64_t last_question_ms(const struct tracker *tracker)
{
    const struct session *session = tracker->session;
    return MAX(0, session->answered_at - session->round_trip_ms - tracker->sent_at);
}

/* Decides where the box is after a void has left an applicator. In Zebra's timing diagrams (RFID
 * Programming Guide 58978L-008, figures 10 and 12) a void always waits for the start signal. But at
 * position zero the tag fails before that signal, and an engine may eject the void by itself. */
static enum box_state find_box_of_void(const struct tracker *tracker)
{
    const struct readback *readback = &tracker->readback;
    enum program_position position = tracker->session->position;
    if (position == POSITION_LATER)
        return BOX_GONE;
    if (position != POSITION_ZERO)
        return tracker->was_held_unread ? BOX_GONE : BOX_UNSURE;
    bool is_voided = readback->outcome.reason == REASON_NO_READ_BACK && readback->is_tid_empty;
    bool is_at_once =
        !tracker->was_held_read && tracker->session->answered_at - tracker->sent_at <= AT_ONCE_MS;
    return is_voided && is_at_once ? BOX_TO_COME : BOX_UNSURE;
}

static enum box_state find_box(const struct tracker *tracker, enum ending ending)
{
    if (tracker->session->snapshot.mode != STATUS_APPLICATOR)
        return BOX_NONE;
    if (ending == END_DROPPED || ending == END_UNSENT)
        return BOX_TO_COME;
    if (ending != END_OUT)
        return BOX_UNSURE;
    return is_bad(tracker) ? find_box_of_void(tracker) : BOX_GONE;
}

/* Whether a void or unknown label may be on a box. An unknown label that the printer never counted
 * is taken not to have arrived, unless it timed out. */
static bool may_be_on_box(const struct tracker *tracker)
{
    const struct outcome *outcome = &tracker->outcome;
    if (outcome->state == LABEL_UNKNOWN)
        return tracker->evidence >= SEEN_HELD || outcome->reason == REASON_TIMEOUT;
    return outcome->state == LABEL_VOID && outcome->reason != REASON_WITHDRAWN &&
           (outcome->box == BOX_GONE || outcome->box == BOX_UNSURE);
}

/* Fills in tracker->outcome. A label with a bad tag is void, whatever the ending. */
static void end(struct tracker *tracker, enum ending ending, enum label_reason reason)
{
    static const enum label_state states[] = {
        [END_OUT] = LABEL_SENT,
        [END_DROPPED] = LABEL_VOID,
        [END_PROBABLY_DROPPED] = LABEL_VOID,
        [END_UNKNOWN] = LABEL_UNKNOWN,
        [END_UNSENT] = LABEL_QUEUED,
    };
    struct outcome *outcome = &tracker->outcome;
    *outcome = tracker->readback.outcome;
    if (outcome->state == LABEL_VERIFIED && ending != END_OUT)
        readback_forget_tag(&tracker->readback);
    if (!outcome->state || (outcome->state == LABEL_VERIFIED && ending != END_OUT)) {
        outcome->state = states[ending];
        outcome->reason = reason;
    }
    bool is_applied = tracker->session->snapshot.mode == STATUS_APPLICATOR && ending != END_UNSENT;
    if (ending == END_DROPPED)
        outcome->flags |= FLAG_WITHDRAWN;
    else if (outcome->state == LABEL_VOID || (tracker->is_test && is_applied))
        outcome->flags |= FLAG_TO_DISCARD;
    outcome->box = find_box(tracker, ending);
    if (may_be_on_box(tracker))
        outcome->flags |= FLAG_ON_BOX;
    if (tracker->is_test && !outcome->tid[0])
        TEXT_SET(outcome->tid, tracker->readback.late_tid);
    tracker->may_be_held = ending == END_PROBABLY_DROPPED || ending == END_UNKNOWN;
    tracker->is_out = ending == END_OUT;
}

void tracker_give_up(struct tracker *tracker, enum label_reason reason, int64_t now)
{
    struct session *session = tracker->session;
    if (session->is_connected && tracker->connection == session->connections &&
        !tracker->lost_reason)
        session_drop(session, "a label was not confirmed", now);
    if (tracker->evidence != SEEN_NOTHING || session->transport.written > tracker->written_before)
        end(tracker, END_UNKNOWN, tracker->lost_reason ? tracker->lost_reason : reason);
    else
        end(tracker, END_UNSENT, REASON_NONE);
}

static void time_out(struct tracker *tracker, bool is_replaced, int64_t now)
{
    struct session *session = tracker->session;
    bool is_unread_test = tracker->is_test && tracker->stage == TRACKER_ENCODING &&
                          session->poll.holding == HOLDING_NONE;
    /* A printer that a reload removes is not watched again, so drop the label with ~JA. */
    if (is_replaced && session->is_connected && session->config->status)
        session_send(session, "~JA\n");
    if (is_unread_test && tracker->evidence == SEEN_NOTHING)
        tracker_give_up(tracker, REASON_IGNORED, now);
    else if (is_unread_test && !session->config->verify)
        end(tracker, END_OUT, REASON_NONE);
    else
        tracker_give_up(tracker, REASON_TIMEOUT, now);
}

static bool is_stopped(const struct session *session)
{
    return session->snapshot.conditions & CONDITIONS_REPORTED;
}

static bool is_clock_stopped(const struct session *session)
{
    return is_stopped(session) || session->poll.holding == HOLDING_SOME;
}

static void note_evidence(struct tracker *tracker, bool is_replaced)
{
    const struct session *session = tracker->session;
    if (session->snapshot.conditions & CONDITIONS_SPOILING)
        tracker->readback.outcome.flags |= FLAG_CHECK_PRINT;
    if (session->poll.has_half_format)
        tracker->evidence = MAX(tracker->evidence, SEEN_RECEIVED);
    if (session->poll.holding != HOLDING_SOME)
        return;
    tracker->evidence =
        MAX(tracker->evidence, session_keeps_format(session) ? SEEN_WAITING : SEEN_HELD);
    tracker->was_held_unread |= tracker->stage == TRACKER_ENCODING;
    tracker->was_held_read |=
        tracker->stage == TRACKER_LEAVING && session_has_answered(session, tracker->first_fresh);
    tracker->lost_reason = REASON_NONE;
    if (!is_replaced)
        tracker->time_left = session->config->confirm_timeout_ms;
    /* A label still in the buffer DROPPED_MS after a ~JA is printing, and cannot be stopped. */
    if (tracker->withdraw_sent_at && session->answered_at - tracker->withdraw_sent_at >= DROPPED_MS)
        tracker->is_unstoppable = true;
}

/* Follows a reconnection. Returns false if the label must be given up: a printer that is empty
 * after a broken link may have printed the label, or may have been switched off. */
static bool follow_link(struct tracker *tracker)
{
    const struct session *session = tracker->session;
    if (tracker->connection != session->connections) {
        if (tracker->evidence < SEEN_HELD)
            return false;
        tracker->connection = session->connections;
        tracker->lost_reason = tracker->lost_reason ? tracker->lost_reason : REASON_LINK_LOST;
        await_fresh_status(tracker);
    }
    return !tracker->lost_reason || session->poll.holding != HOLDING_NONE;
}

static bool is_out(const struct tracker *tracker)
{
    struct session *session = tracker->session;
    if (tracker->stage != TRACKER_LEAVING || session->transport.state != TRANSPORT_OPEN)
        return false;
    if (!session->config->status)
        return transport_is_drained(&session->transport);
    if (!session_has_answered(session, tracker->first_fresh) ||
        session->poll.holding != HOLDING_NONE)
        return false;
    if (tracker->readback.outcome.state || tracker->evidence >= SEEN_HELD)
        return true;
    /* A format may not show in the status at once, so wait session_counting_ms() for it. */
    if (session->snapshot.mode != STATUS_APPLICATOR && session->never_counts)
        return true;
    session->never_counts =
        session->answered_at - tracker->stage_since >= session_counting_ms(session);
    return session->never_counts;
}

/* Whether the label seems not to have begun printing. Only such a label is withdrawn. */
static bool is_waiting(const struct tracker *tracker)
{
    const struct session *session = tracker->session;
    if (tracker->evidence == SEEN_WAITING)
        return true;
    return is_stopped(session) &&
           (tracker->stage == TRACKER_ENCODING || session->poll.holding == HOLDING_SOME ||
            session->snapshot.mode == STATUS_APPLICATOR);
}

/* Whether a label with a bad tag should be withdrawn. If the printer has voided the label itself,
 * it first gets time to eject it, since otherwise the next label would get the same bad tag. */
static bool is_bad_and_staying(const struct tracker *tracker, int64_t now)
{
    enum label_reason reason = tracker->readback.outcome.reason;
    bool is_marked = reason == REASON_NO_READ_BACK || reason == REASON_NO_TID;
    return is_bad(tracker) && (!is_marked || now - tracker->stage_since >= EJECTED_MS);
}

/* Acts on the result of a ~JA, and returns true if that ends the label. The label is certainly
 * unprinted only in an applicator or a stopped printer; any other may have been printing slowly. */
static bool follow_withdrawal(struct tracker *tracker, int64_t now)
{
    struct session *session = tracker->session;
    enum withdrawal withdrawal = session_take_withdrawal(session);
    bool has_stood_still = session->snapshot.mode == STATUS_APPLICATOR || is_stopped(session);
    if (withdrawal == WITHDRAWAL_PENDING && !tracker->withdraw_sent_at)
        tracker->withdraw_sent_at = session->answered_at;
    /* A label whose tag is written may have come out just before the fault silenced the status. */
    bool may_be_out = withdrawal == WITHDRAWAL_BLIND && tracker->stage == TRACKER_LEAVING;
    if (may_be_out)
        tracker->readback.outcome.flags |= FLAG_TO_DISCARD;
    if (withdrawal == WITHDRAWAL_BLIND && tracker->lost_reason)
        tracker_give_up(tracker, REASON_LINK_LOST, now);
    else if (may_be_out)
        end(tracker, END_UNKNOWN, REASON_MAYBE_WITHDRAWN);
    else if (withdrawal == WITHDRAWAL_DONE && has_stood_still)
        end(tracker, END_DROPPED, REASON_WITHDRAWN);
    else if (withdrawal == WITHDRAWAL_DONE || withdrawal == WITHDRAWAL_BLIND)
        end(tracker, END_PROBABLY_DROPPED, REASON_WITHDRAWN);
    else
        return false;
    return true;
}

/* Whether the label left the buffer just after a ~JA, so it may have been dropped or printed. */
static bool has_vanished(const struct tracker *tracker)
{
    return tracker->withdraw_sent_at && !tracker->is_unstoppable &&
           tracker->session->poll.holding == HOLDING_NONE;
}

/* Ends a label that has left the printer. Returns false while a void at an applicator still waits
 * for the program position, which is asked for each time because a calibration changes it. */
static bool end_as_out(struct tracker *tracker, int64_t now)
{
    struct session *session = tracker->session;
    if (session->snapshot.mode == STATUS_APPLICATOR && is_bad(tracker) && !tracker->position_due) {
        tracker->position_due = now + session->round_trip_ms + POSITION_MS;
        session_ask_position(session);
    }
    if (session->position == POSITION_ASKED && now < tracker->position_due)
        return false;
    pace_learn(&tracker->pace, (struct pace){tracker->held_ms, last_question_ms(tracker)});
    end(tracker, END_OUT, REASON_NONE);
    return true;
}

/* Restarts the timeout while the label's bytes may still be on their way to the printer. */
static void follow_transit(struct tracker *tracker, int64_t now)
{
    int64_t moved_at = transit_last_moved(&tracker->session->transport.transit, now);
    if (moved_at <= tracker->counted_at)
        return;
    tracker->counted_at = moved_at;
    tracker->time_left = tracker->session->config->confirm_timeout_ms;
    if (tracker->stage == TRACKER_LEAVING && !tracker->readback.outcome.state)
        tracker->stage_since = moved_at;
}

bool tracker_step(struct tracker *tracker, struct tracker_options options, int64_t now)
{
    const struct session *session = tracker->session;
    if (tracker->position_due)
        return end_as_out(tracker, now);
    follow_transit(tracker, now);
    if (options.is_replaced || !is_clock_stopped(session))
        tracker->time_left -= now - tracker->counted_at;
    tracker->counted_at = now;
    if (follow_withdrawal(tracker, now))
        return true;
    bool is_followed = follow_link(tracker);
    note_evidence(tracker, options.is_replaced);
    if (!is_followed) {
        tracker_give_up(tracker, REASON_LINK_LOST, now);
    } else if (has_vanished(tracker) && tracker->stage == TRACKER_ENCODING) {
        end(tracker, END_PROBABLY_DROPPED, REASON_WITHDRAWN);
    } else if (has_vanished(tracker)) {
        end(tracker, END_UNKNOWN, REASON_MAYBE_WITHDRAWN);
    } else if (is_out(tracker)) {
        return end_as_out(tracker, now);
    } else if (tracker->time_left <= 0 && !status_poll_is_half_answered(&session->poll) &&
               (options.is_replaced || !is_clock_stopped(session))) {
        time_out(tracker, options.is_replaced, now);
    } else {
        bool is_to_withdraw =
            (options.is_expired || is_bad_and_staying(tracker, now)) && is_waiting(tracker);
        if (is_to_withdraw && !tracker->is_to_withdraw)
            await_fresh_status(tracker);
        tracker->is_to_withdraw = is_to_withdraw;
        tracker->held_ms = last_question_ms(tracker);
        return false;
    }
    return true;
}

struct outcome tracker_progress(const struct tracker *tracker)
{
    struct outcome progress = {.flags = tracker->readback.outcome.flags};
    if (tracker->evidence == SEEN_WAITING && !is_bad(tracker))
        progress.reason = REASON_WAITING;
    if (progress.reason && tracker->readback.outcome.state == LABEL_VERIFIED)
        TEXT_SET(progress.tid, tracker->readback.outcome.tid);
    return progress;
}

/* Returns when to ask for the status: at `next`, or when the label is expected out, if a question
 * at `next` would still be unanswered then. An applicator's label has no expected time. */
static int64_t aim_question(const struct tracker *tracker, int64_t next)
{
    const struct session *session = tracker->session;
    int64_t aim_ms = pace_aim_ms(&tracker->pace);
    int64_t aim = tracker->sent_at + aim_ms;
    if (!aim_ms || session->asked_at >= aim || session->snapshot.mode == STATUS_APPLICATOR)
        return next;
    return next + session->round_trip_ms + session->round_trip_ms / 4 >= aim ? aim : next;
}

int64_t tracker_next_question(const struct tracker *tracker)
{
    const struct session *session = tracker->session;
    if (tracker->position_due)
        return INT64_MAX;
    bool needs_status = tracker->stage == TRACKER_LEAVING || tracker->readback.epc_is_good ||
                        tracker->is_to_withdraw || session->snapshot.mode == STATUS_APPLICATOR;
    if (needs_status && (int)(session->asked - tracker->first_fresh) < 0)
        return 0;
    int64_t next =
        session_next_question(session, MAX(tracker->stage_since, tracker->withdraw_sent_at));
    next = aim_question(tracker, next);
    if (is_clock_stopped(session))
        return next;
    return MIN(next, MAX(session->answered_at, tracker->stage_since) +
                         session->config->confirm_timeout_ms / 4);
}

/* Once confirm_timeout has run out there is no deadline: the awaited status causes a step. */
int64_t tracker_deadline(const struct tracker *tracker, int64_t now)
{
    if (!tracker->session->config->status)
        return now + DRAIN_MS;
    if (tracker->position_due)
        return tracker->position_due;
    return tracker->time_left > 0 ? now + tracker->time_left : INT64_MAX;
}
