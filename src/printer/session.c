#include "printer/session.h"

#include <sys/param.h>

#include "base/clock.h"
#include "base/log.h"
#include "base/text.h"

enum {
    BACKOFF_FIRST_MS = 20,
    BACKOFF_LAST_MS = 4000,
    STEADY_MS = 2000,     /* losing a connection this old resets the delay before reconnecting */
    KEEPING_MS = 2000,    /* a format that is held this long is waiting, not printing */
    COUNTING_MS = 1000,   /* a format that was sent shows in the status within this time */
    WITHDRAWING_MS = 250, /* the least time between two ~JA */
    FOREIGN_MS = 4000,    /* another program's format is reported after this long in the buffer */
    GAP_MIN_MS = 30,      /* the bounds of the gap between status questions during a wait */
    GAP_MAX_MS = 500,
    GARBAGE_BYTES = 32 * 1024, /* a printer that answers with this many bytes is disconnected */
};

static void log_conditions(const struct session *session)
{
    const struct snapshot *snapshot = &session->snapshot;
    bool is_ready = !(snapshot->conditions & CONDITIONS_STOPPING);
    struct buf codes = {0};
    for (int i = 0; i < CONDITIONS; i++)
        if (snapshot->conditions >> i & 1 && i != CONDITION_BUSY)
            buf_add_item(&codes, ",", status_conditions[i].code);
    struct buf line = {0};
    log_add_pair(&line, "printer", session->config->name);
    log_add_pair(&line, "reason", buf_text(&codes));
    log_add_pair(&line, "detail", snapshot->link_error);
    log_line(is_ready ? LOG_LEVEL_INFO : LOG_LEVEL_WARNING, "printer %s%s",
             is_ready ? "ready" : "not ready", line.data);
    buf_free(&codes);
    buf_free(&line);
}

static void set_conditions(struct session *session, unsigned conditions, const char *link_error)
{
    struct snapshot *snapshot = &session->snapshot;
    enum offline_cause cause =
        link_error[0] ? session->transport.offline_cause : OFFLINE_UNEXPLAINED;
    bool has_changed = (snapshot->conditions ^ conditions) & ~CONDITION(BUSY) ||
                       !snapshot->link_error[0] != !link_error[0] ||
                       snapshot->offline_cause != cause;
    snapshot->conditions = conditions;
    snapshot->offline_cause = cause;
    TEXT_SET(snapshot->link_error, link_error);
    session->snapshot_changed = true;
    if (!has_changed)
        return;
    snapshot->since = clock_wall_ms();
    log_conditions(session);
}

void session_init(struct session *session)
{
    session->snapshot.conditions = CONDITION(OFFLINE);
    session->snapshot.since = clock_wall_ms();
    session->snapshot_changed = true;
}

static void on_disconnected(struct session *session, unsigned condition, int64_t now)
{
    if (session->is_connected && now - session->opened_at >= STEADY_MS &&
        condition == CONDITION(OFFLINE))
        session->backoff_ms = 0;
    session->connections += session->is_connected;
    session->is_connected = false;
    session->poll = (struct status_poll){0};
    session->retry_at = now + session->backoff_ms;
    session->backoff_ms = MIN(MAX(2 * session->backoff_ms, BACKOFF_FIRST_MS), BACKOFF_LAST_MS);
    set_conditions(session, condition, session->transport.error);
}

void session_drop(struct session *session, const char *cause, int64_t now)
{
    transport_close(&session->transport, cause);
    on_disconnected(session, CONDITION(OFFLINE), now);
}

bool session_set_config(struct session *session, const struct printer_config *config, int64_t now)
{
    const struct printer_config *old = session->config;
    bool is_other = strcmp(old->address, config->address) != 0 || old->status != config->status;
    session->config = config;
    if (is_other) {
        session->backoff_ms = 0;
        session->snapshot.dpi = 0;
        session->snapshot.mode = 0;
        session_drop(session, "its settings have changed", now);
    } else if (!trust_is_same(&old->trust, &config->trust)) {
        session->backoff_ms = 0;
        session_drop(session, "its trusted certificates have changed", now);
    }
    return is_other;
}

static void flush(struct session *session)
{
    session->bytes_received = 0;
    transport_flush(&session->transport);
}

bool session_can_ask(const struct session *session)
{
    return session->transport.state == TRANSPORT_OPEN && !session->poll.deadline &&
           session->config->status;
}

void session_ask(struct session *session, bool withdraws, int64_t now)
{
    if (!session_can_ask(session))
        return;
    withdraws &= now >= session->withdraws_from;
    if (withdraws)
        session->withdraws_from = now + WITHDRAWING_MS;
    session->asked++;
    session->asked_at = now;
    status_poll_ask(&session->poll, withdraws, &session->transport.out, now);
    transit_note_question(&session->transport.transit);
    flush(session);
}

enum withdrawal session_take_withdrawal(struct session *session)
{
    enum withdrawal withdrawal = session->poll.withdrawal;
    session->poll.withdrawal = WITHDRAWAL_NONE;
    if (session->poll.holding == HOLDING_NONE)
        session->withdraws_from = 0;
    return withdrawal;
}

int64_t session_counting_ms(const struct session *session)
{
    return MIN(COUNTING_MS, session->config->confirm_timeout_ms / 2);
}

bool session_has_answered(const struct session *session, unsigned question)
{
    return !session->config->status || (int)(session->answered - question) >= 0;
}

int64_t session_next_question(const struct session *session, int64_t since)
{
    int64_t last = MAX(session->answered_at, since);
    return last + MIN(MAX((last - since) / 4, GAP_MIN_MS), GAP_MAX_MS);
}

bool session_keeps_format(const struct session *session)
{
    return session->poll.holding == HOLDING_SOME &&
           (session->snapshot.mode == STATUS_APPLICATOR ||
            session->answered_at - session->held_since >= KEEPING_MS);
}

void session_send(struct session *session, const char *zpl)
{
    buf_add_text(&session->transport.out, zpl);
    flush(session);
}

void session_ask_position(struct session *session)
{
    session->position = POSITION_ASKED;
    session_send(session, "! U1 getvar \"rfid.position.program\"\r\n");
}

/* Parses rfid.position.program: a number of dots, or F or B and a number of millimetres. */
static enum program_position read_position(const char *value)
{
    const char *number = value + (value[0] == 'F' || value[0] == 'B');
    if (!text_is_digits(number))
        return POSITION_UNKNOWN;
    return text_is_all(number, "0") ? POSITION_ZERO : POSITION_LATER;
}

static void on_connected(struct session *session, int64_t now)
{
    session->is_connected = true;
    session->connections++;
    session->opened_at = now;
    session->snapshot.dpi = 0;
    /* ~JX drops half a format left by a broken link, which would otherwise start the next label. */
    session_send(session, "~JX\n");
    session_ask(session, false, now);
    if (!session->config->status)
        set_conditions(session, 0, "");
}

static void handle_answer(struct session *session, const struct printer_answer *answer, int64_t now)
{
    struct snapshot *snapshot = &session->snapshot;
    TEXT_SET(snapshot->answers[answer->kind], answer->text);
    if (answer->kind == ANSWER_MODEL) {
        TEXT_SET(snapshot->model, answer->model);
        TEXT_SET(snapshot->firmware, answer->firmware);
        snapshot->dpi = answer->dpi;
    }
    if (answer->mode)
        snapshot->mode = answer->mode;
    /* An answer shows that the label has arrived, but ~HS's third string may be an old one. */
    if (answer->kind < ANSWER_EPC && answer->kind != ANSWER_STATUS_3)
        transit_note_answer(&session->transport.transit, now);
    if (answer->kind >= ANSWER_EPC)
        session->on_read_back(session->context, answer, now);
    else if (answer->kind == ANSWER_SETTING)
        session->position = read_position(answer->text);
    else
        status_poll_add_answer(&session->poll, answer, now);
}

static void read_replies(struct session *session, int64_t now)
{
    struct buf *in = &session->transport.in;
    struct printer_answer answer;
    size_t at = 0;
    for (size_t length;
         at < in->length && (length = status_read(in->data + at, in->length - at, &answer));
         at += length)
        if (answer.kind != ANSWER_NOISE)
            handle_answer(session, &answer, now);
    buf_drop(in, at);
    session->bytes_received += at;
    if (session->bytes_received < GARBAGE_BYTES)
        return;
    transport_close(&session->transport, "too much data");
    on_disconnected(session, CONDITION(GARBAGE), now);
}

static void finish_question(struct session *session, int64_t now)
{
    unsigned conditions;
    bool has_held = session->poll.holding == HOLDING_SOME;
    if (!status_poll_finish(&session->poll, now, &conditions))
        return;
    session->held_since = has_held ? session->held_since : now;
    session->never_counts &= session->poll.holding != HOLDING_SOME;
    if (conditions & CONDITION(BUSY) && !session->snapshot.is_printing &&
        now - session->held_since >= FOREIGN_MS)
        conditions |= CONDITION(FOREIGN);
    session->answered_at = now;
    session->round_trip_ms = now - session->asked_at;
    if (!(conditions & CONDITION(NO_ANSWER))) {
        session->answered = session->asked;
        session->backoff_ms = 0;
    } else if (!session->snapshot.is_printing) {
        /* Reconnect, since a late answer would be taken for the answer to the next question. */
        transport_close(&session->transport, "no answer to ~HS");
        on_disconnected(session, conditions, now);
        return;
    }
    set_conditions(session, conditions, "");
}

void session_step(struct session *session, short events, int64_t now)
{
    struct transport *transport = &session->transport;
    bool was_trying = transport->state != TRANSPORT_CLOSED || session->is_connected;
    if (was_trying)
        transport_step(transport, events, now);
    else if (now >= session->retry_at)
        transport_open(transport, session->config, now);
    else
        return;
    if (transport->state == TRANSPORT_OPEN && !session->is_connected)
        on_connected(session, now);
    if (transport->state == TRANSPORT_CLOSED) {
        on_disconnected(session, CONDITION(OFFLINE), now);
        return;
    }
    status_poll_postpone(&session->poll, transit_question_last_moved(&transport->transit, now));
    if (transport->in.length && events)
        read_replies(session, now);
    finish_question(session, now);
}

int64_t session_due(const struct session *session, int64_t now, short *events)
{
    int64_t due;
    *events = transport_events(&session->transport, now, &due);
    if (session->transport.state == TRANSPORT_CLOSED)
        return session->is_connected ? now : session->retry_at;
    return session->poll.deadline ? MIN(due, session->poll.deadline) : due;
}

bool session_is_ready(const struct session *session)
{
    return session->transport.state == TRANSPORT_OPEN &&
           !(session->snapshot.conditions & CONDITIONS_BLOCKING);
}
