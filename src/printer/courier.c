#include "printer/courier.h"

#include <stdio.h>
#include <sys/param.h>

#include "base/clock.h"
#include "label/render.h"
#include "store/holds.h"

enum {
    STORE_RETRY_MS = 250,
    DOUBT_MS = 5000, /* a fault this soon after a label may have spoiled it */
    /* Between questions. */
    BUSY_MS = 30,
    WAITING_MS = 250,
    WATCHED_MS = 500,
    IDLE_MS = 5000,
    DRAIN_MS = 5,
};

static void hand_to_store(struct courier *courier, enum courier_phase phase,
                          void (*run)(struct db *, void *), void (*done)(void *))
{
    courier->phase = phase;
    courier->retry_at = 0;
    courier->work.run = run;
    courier->work.done = done;
    store_write(courier->store, &courier->work);
}

static bool store_failed(struct courier *courier)
{
    courier->due = 0;
    if (courier->work.error[0])
        courier->retry_at = clock_steady_ms() + STORE_RETRY_MS;
    return courier->work.error[0];
}

static void await_fresh_status(struct courier *courier)
{
    courier->question = courier->session.asked + 1;
}

static bool has_fresh_status(const struct courier *courier)
{
    return !courier->session.config->status ||
           (int)(courier->session.settled - courier->question) >= 0;
}

static void set_printing(struct courier *courier, bool is_printing)
{
    courier->session.report.is_printing = is_printing;
    courier->session.report_changed = true;
}

static void run_record(struct db *db, void *context)
{
    struct courier *courier = context;
    queue_finish(db, courier->session.config, &courier->job, &courier->proof.outcome);
}

/* An outcome that cannot be stored is tried again; after a stop, the next start calls it unknown.
 */
static void recorded(void *context)
{
    struct courier *courier = context;
    if (store_failed(courier) && !courier->is_leaving)
        return;
    records_free(&courier->job);
    courier->phase = COURIER_IDLE;
}

static void finish(struct courier *courier, enum label_state state, enum label_reason reason)
{
    courier->proof.outcome.state = state;
    courier->proof.outcome.reason = reason;
    if (state != LABEL_QUEUED)
        courier->last_label_at = clock_steady_ms();
    set_printing(courier, false);
    await_fresh_status(courier);
    hand_to_store(courier, COURIER_RECORDING, run_record, recorded);
}

static void on_read_back(void *context, const struct reply *reply)
{
    struct courier *courier = context;
    if (courier->phase == COURIER_UNDER_WAY && courier->wants_proof &&
        proof_hear(&courier->proof, reply))
        finish(courier, courier->proof.outcome.state, courier->proof.outcome.reason);
}

static void send_label(struct courier *courier, int64_t now)
{
    struct session *session = &courier->session;
    struct label label;
    struct buf zpl = {0};
    records_build_label(&courier->job, courier->job.labels, &label);
    render_zpl(&label, courier->proof.attempt, &zpl, NULL);
    label_free(&label);
    courier->phase = COURIER_UNDER_WAY;
    courier->wants_proof = session->config->verify && label.bits.length;
    courier->written_before = session->transport.written + session->transport.out.length;
    courier->time_left = session->config->confirm_timeout_ms;
    courier->counted_at = now;
    session->report.answers[REPLY_EPC][0] = '\0';
    session->report.answers[REPLY_TID][0] = '\0';
    set_printing(courier, true);
    session_send(session, zpl.data);
    await_fresh_status(courier);
    buf_free(&zpl);
}

static void run_claim(struct db *db, void *context)
{
    struct courier *courier = context;
    courier->is_claimed = queue_claim(db, courier->site, courier->session.config, &courier->job);
}

static void claimed(void *context)
{
    struct courier *courier = context;
    bool failed = store_failed(courier);
    courier->has_work |= failed || courier->is_claimed;
    if (failed || !courier->is_claimed) {
        records_free(&courier->job);
        courier->phase = COURIER_IDLE;
        return;
    }
    proof_start(&courier->proof, &courier->job.labels[0].epc);
    if (courier->connection == courier->session.connections && session_is_ready(&courier->session))
        send_label(courier, clock_steady_ms());
    else
        finish(courier, LABEL_QUEUED, REASON_NONE);
}

static void give_up(struct courier *courier, enum label_reason reason, int64_t now)
{
    struct session *session = &courier->session;
    if (courier->connection == session->connections)
        session_drop(session, "a label was not confirmed", now);
    if (session->transport.written > courier->written_before)
        finish(courier, LABEL_UNKNOWN, reason);
    else
        finish(courier, LABEL_QUEUED, REASON_NONE);
}

void courier_abandon(struct courier *courier, int64_t now)
{
    if (courier->phase == COURIER_UNDER_WAY)
        give_up(courier, REASON_RESTART, now);
}

static bool is_being_replaced(const struct courier *courier)
{
    const struct printer_config *config = courier->session.config;
    return courier->is_leaving ||
           (courier->next_site &&
            strcmp(config->address,
                   config_printer(&courier->next_site->config, config->name)->address) != 0);
}

/* Without a read-back, a label is taken once the printer has answered a question sent after it. */
static void watch_label(struct courier *courier, int64_t now)
{
    struct session *session = &courier->session;
    unsigned conditions = session->report.conditions;
    /* A fault stops the clock, but must not keep a spare printer waiting. */
    if (!(conditions & CONDITIONS_REPORTED) || is_being_replaced(courier))
        courier->time_left -= now - courier->counted_at;
    courier->counted_at = now;
    if (conditions & CONDITIONS_SPOILING)
        courier->proof.outcome.flags |= FLAG_CHECK_PRINT;
    if (courier->connection != session->connections)
        give_up(courier, REASON_LINK_LOST, now);
    else if (!courier->wants_proof && session->transport.state == TRANSPORT_OPEN &&
             (session->config->status ? has_fresh_status(courier)
                                      : transport_is_drained(&session->transport)))
        finish(courier, LABEL_SENT, REASON_NONE);
    else if (courier->time_left <= 0)
        give_up(courier, REASON_TIMEOUT, now);
}

static void run_note(struct db *db, void *context)
{
    const struct courier *courier = context;
    const struct printer_config *config = courier->session.config;
    char detail[80];
    snprintf(detail, sizeof detail, "The printer reports %d dpi, and the setting is %d.",
             courier->noted_dpi, config->dpi);
    if (courier->noted_dpi == config->dpi)
        holds_release(db, config->name, HOLD_DPI);
    else if (courier->noted_dpi)
        holds_set(db, config->name, HOLD_DPI, NULL, 0, detail);
    if (courier->doubts_print)
        queue_flag_last(db, config->name, FLAG_CHECK_PRINT);
    /* New settings may have removed the obstacle; if not, the next claim finds it again. */
    if (!courier->stored_dpi)
        holds_release(db, config->name, HOLD_CANNOT_PRINT);
}

static void noted(void *context)
{
    struct courier *courier = context;
    courier->phase = COURIER_IDLE;
    if (store_failed(courier))
        return;
    courier->stored_dpi = courier->noted_dpi;
    courier->doubts_print = false;
}

/* What the printer has said of its resolution; one that is ready and has not said is believed. */
static int current_dpi(const struct courier *courier)
{
    const struct session *session = &courier->session;
    if (session->report.dpi)
        return session->report.dpi;
    return session_is_ready(session) ? session->config->dpi : courier->stored_dpi;
}

static void adopt_site(struct courier *courier, int64_t now)
{
    struct session *session = &courier->session;
    const struct printer_config *old = session->config;
    session->config = config_printer(&courier->next_site->config, old->name);
    if (strcmp(old->address, session->config->address) != 0 ||
        old->status != session->config->status) {
        session->backoff_ms = 0;
        session->report.dpi = 0;
        session_drop(session, "its settings have changed", now);
    }
    site_release(courier->site);
    courier->site = courier->next_site;
    courier->next_site = NULL;
    courier->stored_dpi = 0;
}

static void choose_next(struct courier *courier, int64_t now)
{
    struct session *session = &courier->session;
    if (courier->next_site)
        adopt_site(courier, now);
    if (courier->last_label_at && now - courier->last_label_at > DOUBT_MS)
        courier->last_label_at = 0;
    if (courier->last_label_at && session->report.conditions & CONDITIONS_SPOILING) {
        courier->doubts_print = true;
        courier->last_label_at = 0;
    }
    if (courier->is_leaving || now < courier->retry_at)
        return;
    courier->noted_dpi = current_dpi(courier);
    if (courier->doubts_print || courier->noted_dpi != courier->stored_dpi) {
        hand_to_store(courier, COURIER_NOTING, run_note, noted);
    } else if (courier->has_work && courier->noted_dpi == session->config->dpi &&
               session_is_ready(session) && !session->probe.deadline && has_fresh_status(courier)) {
        courier->has_work = false;
        courier->connection = session->connections;
        hand_to_store(courier, COURIER_CLAIMING, run_claim, claimed);
    }
}

/* When to ask the printer next. Idle printers are all asked together, to wake the thread less. */
static int64_t next_question(const struct courier *courier)
{
    const struct session *session = &courier->session;
    int64_t last = session->answered_at;
    if (!session->is_connected || !session->config->status || session->probe.deadline ||
        courier->phase == COURIER_CLAIMING)
        return INT64_MAX;
    if (courier->phase == COURIER_UNDER_WAY && courier->wants_proof)
        return last + MIN(WAITING_MS, session->config->confirm_timeout_ms / 4);
    if (!has_fresh_status(courier))
        return 0;
    if (courier->has_work)
        return last + (session->report.conditions & CONDITION(BUSY) ? BUSY_MS : WAITING_MS);
    return courier->last_label_at ? last + 2L * WATCHED_MS : (last / IDLE_MS + 1) * IDLE_MS;
}

void courier_step(struct courier *courier, short events, int64_t now)
{
    struct session *session = &courier->session;
    session_step(session, events, now);
    if (courier->phase == COURIER_UNDER_WAY)
        watch_label(courier, now);
    else if (courier->phase == COURIER_RECORDING && courier->retry_at && now >= courier->retry_at)
        hand_to_store(courier, COURIER_RECORDING, run_record, recorded);
    else if (courier->phase == COURIER_IDLE)
        choose_next(courier, now);
    if (now >= next_question(courier))
        session_ask(session, now);
    courier->due = next_question(courier);
    if (courier->retry_at > now)
        courier->due = MIN(courier->due, courier->retry_at);
    if (courier->phase == COURIER_UNDER_WAY)
        courier->due =
            MIN(courier->due, now + (session->config->status ? courier->time_left : DRAIN_MS));
}

void courier_wake(struct courier *courier)
{
    if (!courier->has_work)
        await_fresh_status(courier);
    courier->has_work = true;
    courier->due = 0;
}

void courier_refresh(struct courier *courier, int64_t now)
{
    if (courier->phase == COURIER_IDLE && now - courier->session.answered_at >= WATCHED_MS)
        session_ask(&courier->session, now);
}

void courier_set_site(struct courier *courier, struct site *site)
{
    site_release(courier->next_site);
    courier->next_site = site_retain(site);
    courier->is_leaving = false;
    courier_wake(courier);
}

void courier_init(struct courier *courier, struct store *store, struct mailbox *mailbox,
                  struct site *site, const struct printer_config *config)
{
    *courier = (struct courier){
        .store = store,
        .site = site_retain(site),
        .session = {.config = config, .on_read_back = on_read_back, .context = courier},
        .work = {.context = courier, .reply = mailbox},
    };
    session_init(&courier->session);
    courier_wake(courier);
}

void courier_destroy(struct courier *courier)
{
    transport_close(&courier->session.transport, "");
    site_release(courier->next_site);
    site_release(courier->site);
}
