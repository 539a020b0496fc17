#include "printer/queue_sender.h"

#include <sys/param.h>

#include "base/clock.h"
#include "base/text.h"

enum {
    RETRY_MS = 250,
    FRESH_MS = 100,     /* after a label, the next needs a new status if the last is older */
    UNWATCHED_MS = 500, /* a leftover that is found gone after this long may have been printed */
    /* The ms between status questions: with a label to send, for sender_refresh(), and idle. */
    WAITING_MS = 250,
    WATCHED_MS = 500,
    IDLE_MS = 5000,
};

static void on_work_done(void *context)
{
    struct sender *sender = context;
    sender->is_work_done = true;
    sender->due = 0;
}

static void hand_to_store(struct sender *sender, enum sender_state state, struct task task,
                          void (*resume)(struct sender *, int64_t))
{
    sender->state = state;
    sender->work.task = task;
    sender->resume = resume;
    sender->write(sender->store, &sender->work);
}

/* Sets the state after a store task: SENDER_IDLE if it succeeded (true), else `after_failure`. */
static bool end_store_work(struct sender *sender, enum sender_state after_failure, int64_t now)
{
    bool is_stored = sender->work.result == WORK_DONE;
    sender->work.prepare = (struct task){0};
    sender->state = is_stored ? SENDER_IDLE : after_failure;
    sender->retry_at = is_stored ? 0 : now + RETRY_MS;
    return is_stored;
}

static void await_fresh_status(struct sender *sender)
{
    sender->first_fresh = sender->session.asked + 1;
}

static bool has_fresh_status(const struct sender *sender)
{
    return session_has_answered(&sender->session, sender->first_fresh);
}

static void set_printing(struct sender *sender, bool is_printing)
{
    sender->session.snapshot.is_printing = is_printing;
    sender->session.snapshot.waiting_since = 0;
    sender->session.snapshot_changed = true;
}

/* Continues after RECORDING. An outcome that cannot be stored is tried again until the daemon
 * stops; the next start then calls the label unknown. */
static void recorded(struct sender *sender, int64_t now)
{
    struct outcome *outcome = &sender->dispatch.outcome;
    end_store_work(sender, sender->lifecycle == SENDER_STOPPING ? SENDER_IDLE : SENDER_RETRY_RECORD,
                   now);
    if (sender->state == SENDER_IDLE) {
        dispatch_forget(&sender->dispatch);
        if (now - sender->session.answered_at > FRESH_MS)
            await_fresh_status(sender);
        return;
    }
    /* A removed printer is not watched for faults, so its unrecorded label becomes unknown. */
    if (sender->lifecycle == SENDER_RETIRING && outcome->state != LABEL_QUEUED &&
        outcome->state != LABEL_VOID)
        *outcome = (struct outcome){.state = LABEL_UNKNOWN, .reason = REASON_STORE_FAILED};
}

static void record(struct sender *sender)
{
    hand_to_store(sender, SENDER_RECORDING, TASK(outcome_record, &sender->dispatch), recorded);
}

static void finish(struct sender *sender, int64_t now)
{
    const struct tracker *tracker = &sender->tracker;
    const struct outcome *outcome = &tracker->outcome;
    struct label_key label = {sender->dispatch.job.key, sender->dispatch.label.number};
    /* If the status showed this label arrive and leave, all earlier labels are finished. */
    if (tracker->is_out && tracker->evidence >= SEEN_HELD)
        late_faults_clear(&sender->late_faults);
    if (outcome->state != LABEL_QUEUED && outcome->state != LABEL_VOID)
        late_faults_suspect(&sender->late_faults, label, now);
    if (tracker->may_be_held)
        sender->leftover = label;
    sender->leftover_counted_by = now;
    if (tracker->evidence < SEEN_HELD && sender->session.snapshot.mode == STATUS_APPLICATOR)
        sender->leftover_counted_by += session_counting_ms(&sender->session);
    sender->dispatch.outcome = *outcome;
    set_printing(sender, false);
    if (!tracker->is_out)
        await_fresh_status(sender);
    record(sender);
}

/* A read-back shows that earlier labels are finished, since a printer encodes one at a time. */
static void on_read_back(void *context, const struct printer_answer *answer, int64_t now)
{
    struct sender *sender = context;
    bool is_under_way = sender->state == SENDER_WATCHING || sender->state == SENDER_REVIEWING;
    if (is_under_way && tracker_add_answer(&sender->tracker, answer, now))
        late_faults_clear(&sender->late_faults);
}

static void set_deadline(struct sender *sender, int64_t now)
{
    int64_t time_left = sender->dispatch.time_left;
    sender->expires_at = time_left == INT64_MAX ? INT64_MAX : now + time_left;
}

static void start_watching(struct sender *sender, int64_t now)
{
    sender->state = SENDER_WATCHING;
    sender->dispatch.outcome = (struct outcome){0};
    set_deadline(sender, now);
    set_printing(sender, true);
}

static void taken(struct sender *sender, int64_t now)
{
    struct job_record *job = &sender->dispatch.job;
    bool is_stored = end_store_work(sender, SENDER_BACKING_OFF, now);
    sender->may_have_label |= !is_stored || job->key;
    if (!is_stored || !job->key) {
        dispatch_forget(&sender->dispatch);
        return;
    }
    if (sender->connection != sender->session.connections || !session_is_ready(&sender->session)) {
        sender->dispatch.outcome = (struct outcome){.state = LABEL_QUEUED};
        await_fresh_status(sender);
        record(sender);
        return;
    }
    tracker_send(&sender->tracker, &sender->dispatch, now);
    start_watching(sender, now);
}

static void take_next(struct sender *sender)
{
    sender->may_have_label = false;
    sender->connection = sender->session.connections;
    sender->dispatch.site = sender->site;
    sender->dispatch.printer = sender->session.config;
    sender->work.prepare = TASK(queue_plan_next, &sender->dispatch);
    hand_to_store(sender, SENDER_TAKING, TASK(queue_take_next, &sender->dispatch), taken);
}

static void adopted(struct sender *sender, int64_t now)
{
    if (!end_store_work(sender, SENDER_NEW, now) || !sender->dispatch.job.key) {
        dispatch_forget(&sender->dispatch);
        sender->leftover = sender->adoption.leftover;
        return;
    }
    tracker_adopt(&sender->tracker, &sender->dispatch, now);
    start_watching(sender, now);
}

static void adopt_label(struct sender *sender)
{
    sender->dispatch.site = sender->site;
    sender->dispatch.printer = sender->session.config;
    sender->adoption = (struct adoption){.dispatch = &sender->dispatch};
    sender->work.prepare = TASK(queue_plan_sending, &sender->dispatch);
    hand_to_store(sender, SENDER_ADOPTING, TASK(queue_adopt, &sender->adoption), adopted);
}

/* Continues after SENDER_REVIEWING. The time spent there does not count against confirm_timeout. */
static void reviewed(struct sender *sender, int64_t now)
{
    if (end_store_work(sender, SENDER_WATCHING, now)) {
        set_deadline(sender, now);
    } else {
        sender->needs_review = true;
        late_faults_move(&sender->review.spoiled, &sender->late_faults.spoiled);
    }
    sender->review.spoiled.count = 0;
    sender->state = SENDER_WATCHING;
    sender->tracker.counted_at = now;
}

static bool has_unstored_progress(const struct sender *sender)
{
    const struct outcome *stored = &sender->dispatch.outcome;
    struct outcome progress = tracker_progress(&sender->tracker);
    return sender->needs_review || sender->late_faults.spoiled.count ||
           progress.flags != stored->flags || progress.reason != stored->reason ||
           strcmp(progress.tid, stored->tid) != 0;
}

static void review(struct sender *sender)
{
    sender->needs_review = false;
    sender->dispatch.outcome = tracker_progress(&sender->tracker);
    TEXT_SET(sender->dispatch.attempt, sender->tracker.readback.attempt);
    sender->review.dispatch = &sender->dispatch;
    late_faults_move(&sender->late_faults.spoiled, &sender->review.spoiled);
    hand_to_store(sender, SENDER_REVIEWING, TASK(queue_review, &sender->review), reviewed);
}

/* At a shutdown: if the label is stored as waiting, stops tracking it and returns true. */
static bool leave_label(struct sender *sender)
{
    if (sender->dispatch.outcome.reason != REASON_WAITING || has_unstored_progress(sender) ||
        sender->tracker.is_to_withdraw)
        return false;
    dispatch_forget(&sender->dispatch);
    sender->state = SENDER_IDLE;
    return true;
}

void sender_abandon(struct sender *sender, int64_t now)
{
    if (sender->state != SENDER_WATCHING || leave_label(sender))
        return;
    tracker_give_up(&sender->tracker, REASON_RESTART, now);
    finish(sender, now);
}

static bool is_being_replaced(const struct sender *sender)
{
    const struct printer_config *config = sender->session.config;
    return sender->lifecycle == SENDER_RETIRING ||
           (sender->next_site &&
            strcmp(config->address,
                   config_printer(&sender->next_site->config, config->name)->address) != 0);
}

static void update_waiting(struct sender *sender)
{
    struct snapshot *snapshot = &sender->session.snapshot;
    bool is_waiting = session_keeps_format(&sender->session);
    if (is_waiting == (snapshot->waiting_since != 0))
        return;
    snapshot->waiting_since = is_waiting ? clock_wall_ms() : 0;
    TEXT_SET(snapshot->waiting_job, sender->dispatch.job.spec->id);
    snapshot->waiting_number = sender->dispatch.label.number;
    sender->session.snapshot_changed = true;
}

static void watch_label(struct sender *sender, int64_t now)
{
    struct tracker_options options = {.is_expired = now >= sender->expires_at,
                                      .is_replaced = is_being_replaced(sender)};
    if (tracker_step(&sender->tracker, options, now)) {
        finish(sender, now);
        return;
    }
    update_waiting(sender);
    if (has_unstored_progress(sender) && now >= sender->retry_at)
        review(sender);
    else if (sender->lifecycle == SENDER_STOPPING &&
             sender->session.snapshot.mode == STATUS_APPLICATOR)
        leave_label(sender);
}

static void noted(struct sender *sender, int64_t now)
{
    if (!end_store_work(sender, SENDER_BACKING_OFF, now))
        return;
    sender->stored_dpi = sender->update.dpi;
    sender->stored_mode = sender->update.mode;
    sender->update = (struct printer_update){0};
}

/* Returns the printer's reported dpi; else the configured one if it is ready; else `stored_dpi`. */
static int current_dpi(const struct sender *sender)
{
    const struct session *session = &sender->session;
    if (session->snapshot.dpi)
        return session->snapshot.dpi;
    return session_is_ready(session) ? session->config->dpi : sender->stored_dpi;
}

static enum printer_mode current_mode(const struct sender *sender)
{
    const struct session *session = &sender->session;
    if (session->config->status && !session->snapshot.mode)
        return MODE_UNKNOWN;
    return session->snapshot.mode == STATUS_APPLICATOR ? MODE_APPLICATOR : MODE_OTHER;
}

static void adopt_site(struct sender *sender, int64_t now)
{
    struct session *session = &sender->session;
    const struct config *config = &sender->next_site->config;
    if (session_set_config(session, config_printer(config, session->config->name), now))
        sender->leftover.job = 0;
    site_release(sender->site);
    sender->site = sender->next_site;
    sender->next_site = NULL;
    sender->stored_dpi = 0;
    sender->update.has_new_settings = true;
}

/* Forgets the leftover label once the printer has dropped it or is empty. Until then no label is
 * sent, since the leftover could come out in its place, or as well as it. */
static void watch_leftover(struct sender *sender)
{
    struct session *session = &sender->session;
    bool is_withdrawn = session_take_withdrawal(session) == WITHDRAWAL_DONE;
    bool is_gone = !session->config->status ||
                   (has_fresh_status(sender) && session->poll.holding == HOLDING_NONE &&
                    session->answered_at >= sender->leftover_counted_by);
    if (!sender->leftover.job || (!is_withdrawn && !is_gone))
        return;
    if (is_withdrawn)
        sender->update.withdrawn = sender->leftover;
    else if (session->answered_at - sender->leftover_counted_by >= UNWATCHED_MS)
        sender->update.vanished = sender->leftover;
    sender->leftover.job = 0;
}

static bool is_leftover_waiting(const struct sender *sender)
{
    const struct session *session = &sender->session;
    return sender->state == SENDER_IDLE && sender->leftover.job &&
           (session_keeps_format(session) || (session->snapshot.conditions & CONDITIONS_REPORTED &&
                                              session->poll.holding != HOLDING_NONE));
}

/* Notices when another program's label leaves an applicator, since that label has taken a box. */
static void watch_foreign_label(struct sender *sender)
{
    enum holding holding = sender->session.poll.holding;
    if (holding == HOLDING_UNKNOWN || !has_fresh_status(sender))
        return;
    if (sender->has_foreign_label && holding == HOLDING_NONE)
        sender->update.has_applied_foreign_label = true;
    sender->has_foreign_label =
        holding == HOLDING_SOME && !sender->leftover.job && current_mode(sender) == MODE_APPLICATOR;
}

/* Fills in sender->update. Returns true if it holds anything that the store does not know yet. */
static bool gather_update(struct sender *sender)
{
    struct printer_update *update = &sender->update;
    late_faults_move(&sender->late_faults.spoiled, &update->spoiled);
    update->printer = sender->session.config;
    update->dpi = current_dpi(sender);
    update->mode = current_mode(sender);
    return update->spoiled.count || update->withdrawn.job || update->vanished.job ||
           update->dpi != sender->stored_dpi || update->mode != sender->stored_mode ||
           update->has_applied_foreign_label;
}

static bool may_take_next(const struct sender *sender)
{
    const struct session *session = &sender->session;
    return sender->may_have_label && sender->stored_dpi == session->config->dpi &&
           !sender->leftover.job && session_is_ready(session) && !session->poll.deadline &&
           has_fresh_status(sender);
}

static void choose_next(struct sender *sender, int64_t now)
{
    if (sender->next_site)
        adopt_site(sender, now);
    if (sender->lifecycle != SENDER_ACTIVE)
        return;
    watch_leftover(sender);
    watch_foreign_label(sender);
    if (gather_update(sender))
        hand_to_store(sender, SENDER_NOTING, TASK(queue_record_update, &sender->update), noted);
    else if (may_take_next(sender))
        take_next(sender);
}

/* Returns when to ask for the status next. Idle printers are asked together, to save wake-ups. */
static int64_t next_question(const struct sender *sender)
{
    const struct session *session = &sender->session;
    int64_t last = session->answered_at;
    if (!session_can_ask(session) || sender->state == SENDER_TAKING ||
        sender->state == SENDER_REVIEWING)
        return INT64_MAX;
    if (sender->state == SENDER_WATCHING)
        return tracker_next_question(&sender->tracker);
    if (!has_fresh_status(sender))
        return 0;
    if (sender->may_have_label || sender->leftover.job)
        return session->snapshot.conditions & CONDITION(BUSY)
                   ? session_next_question(session, session->held_since)
                   : last + WAITING_MS;
    return sender->late_faults.suspects.count ? last + 2L * WATCHED_MS
                                              : (last / IDLE_MS + 1) * IDLE_MS;
}

/* Returns when the present state needs a step even without input, or INT64_MAX. */
static int64_t state_deadline(const struct sender *sender, int64_t now)
{
    int64_t retry_at = sender->retry_at > now ? sender->retry_at : INT64_MAX;
    if (sender->state != SENDER_WATCHING)
        return retry_at;
    return MIN(MIN(retry_at, tracker_deadline(&sender->tracker, now)),
               sender->expires_at > now ? sender->expires_at : INT64_MAX);
}

void sender_step(struct sender *sender, short events, int64_t now)
{
    struct session *session = &sender->session;
    session_step(session, events, now);
    late_faults_observe(&sender->late_faults, session->snapshot.conditions, session->answered_at);
    /* session_step() has run first, so that no label is sent into a link that has just broken. */
    if (sender->is_work_done) {
        sender->is_work_done = false;
        sender->resume(sender, now);
        sender->due = now;
        return;
    }
    bool may_retry = now >= sender->retry_at;
    if (sender->state == SENDER_BACKING_OFF && may_retry)
        sender->state = SENDER_IDLE;
    if (sender->state == SENDER_IDLE)
        choose_next(sender, now);
    else if (sender->state == SENDER_WATCHING)
        watch_label(sender, now);
    else if (sender->state == SENDER_NEW && may_retry)
        adopt_label(sender);
    else if (sender->state == SENDER_RETRY_RECORD && may_retry)
        record(sender);
    if (now >= next_question(sender))
        session_ask(session,
                    sender->state == SENDER_WATCHING ? sender->tracker.is_to_withdraw
                                                     : is_leftover_waiting(sender),
                    now);
    sender->due = MIN(next_question(sender), state_deadline(sender, now));
}

void sender_notify_cancel(struct sender *sender)
{
    sender->needs_review = true;
    sender->due = 0;
}

void sender_wake(struct sender *sender)
{
    if (!sender->may_have_label)
        await_fresh_status(sender);
    sender->may_have_label = true;
    sender->due = 0;
}

void sender_refresh(struct sender *sender, int64_t now)
{
    if (sender->state == SENDER_IDLE && now - sender->session.answered_at >= WATCHED_MS)
        session_ask(&sender->session, false, now);
}

void sender_set_site(struct sender *sender, struct site *site)
{
    site_release(sender->next_site);
    sender->next_site = site_retain(site);
    sender->lifecycle = SENDER_ACTIVE;
    sender_wake(sender);
}

void sender_init(struct sender *sender, struct store *store, struct mailbox *mailbox,
                 struct site *site, const struct printer_config *config)
{
    *sender = (struct sender){
        .store = store,
        .write = store_write,
        .site = site_retain(site),
        .session = {.config = config, .on_read_back = on_read_back, .context = sender},
        .work = {.done = on_work_done, .context = sender, .reply = mailbox},
        .update = {.has_new_settings = true},
    };
    sender->tracker.session = &sender->session;
    session_init(&sender->session);
    sender_wake(sender);
}

bool sender_is_finished(const struct sender *sender)
{
    return (sender->lifecycle != SENDER_ACTIVE && sender->state == SENDER_IDLE) ||
           (sender->lifecycle == SENDER_STOPPING && sender->state == SENDER_NEW);
}

void sender_destroy(struct sender *sender)
{
    transport_close(&sender->session.transport, "");
    readback_free(&sender->tracker.readback);
    site_release(sender->next_site);
    site_release(sender->site);
}
