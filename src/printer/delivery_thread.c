#include "printer/delivery_thread.h"

#include <poll.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/param.h>

#include "base/clock.h"
#include "base/mem.h"
#include "base/text.h"
#include "base/worker.h"
#include "printer/queue_sender.h"
#include "store/record/holds.h"

enum {
    STOP_MS = 5000,
    RETRY_MS = 5000,
};

/* Writes changes of a printer's conditions to the journal. The sender cannot do that, since it has
 * only one piece of store work at a time, and needs that for its label. */
struct status_events {
    bool is_busy;
    bool is_stored;
    int64_t retry_at; /* the earliest time for a retry, after the store has failed */
    struct printer_conditions conditions;
    struct store_work work;
};

struct slot {
    struct sender sender;
    struct status_events status_events;
    /* Other threads use the members below, under delivery->lock. */
    char name[CONFIG_NAME_SIZE];
    struct snapshot snapshot;
    bool wants_wake;
    bool wants_refresh;
    bool has_cancel;
};

struct delivery {
    struct store *store;
    struct worker worker;

    /* `lock` guards the members below. Only the delivery thread changes `slots` and `count`, so
     * that thread reads them without locking. */
    pthread_mutex_t lock;
    struct slot **slots;
    size_t count;
    struct site *next_site;
    bool is_listening; /* whether the thread runs, so that its mailbox may be woken */
};

static struct slot *find(const struct delivery *delivery, const char *name)
{
    for (size_t i = 0; i < delivery->count; i++)
        if (!strcasecmp(delivery->slots[i]->name, name))
            return delivery->slots[i];
    return NULL;
}

static void on_conditions_stored(void *context)
{
    struct status_events *events = context;
    events->is_busy = false;
    events->is_stored = events->work.result == WORK_DONE;
    events->retry_at = events->is_stored ? 0 : clock_steady_ms() + RETRY_MS;
}

static void record_conditions(struct delivery *delivery, struct slot *slot)
{
    struct status_events *events = &slot->status_events;
    const struct snapshot *snapshot = &slot->snapshot;
    unsigned set = snapshot->conditions & ~CONDITION(BUSY);
    bool is_first_connect = set & CONDITION(OFFLINE) && !snapshot->link_error[0];
    if (events->is_busy || is_first_connect ||
        (events->is_stored && set == events->conditions.set) ||
        clock_steady_ms() < events->retry_at)
        return;
    events->conditions = (struct printer_conditions){.set = set};
    TEXT_SET(events->conditions.printer, slot->name);
    if (set & CONDITIONS_BLOCKING)
        events->conditions.state = set & CONDITION(OFFLINE) ? PRINTER_OFFLINE : PRINTER_NOT_READY;
    if (set)
        events->conditions.code = status_conditions[ffs((int)set) - 1].code;
    events->is_busy = true;
    events->work = (struct store_work){.task = TASK(holds_note_conditions, &events->conditions),
                                       .done = on_conditions_stored,
                                       .context = events,
                                       .reply = &delivery->worker.mailbox};
    store_write(delivery->store, &events->work);
}

static void publish(struct slot *slot)
{
    slot->snapshot = slot->sender.session.snapshot;
    slot->sender.session.snapshot_changed = false;
}

static void adopt_site(struct delivery *delivery, struct site *site)
{
    for (size_t i = 0; i < delivery->count; i++)
        delivery->slots[i]->sender.lifecycle = SENDER_RETIRING;
    for (size_t i = 0; i < site->config.printer_count; i++) {
        const struct printer_config *config = &site->config.printers[i];
        struct slot *slot = find(delivery, config->name);
        if (slot) {
            sender_set_site(&slot->sender, site);
            continue;
        }
        slot = mem_alloc(sizeof *slot);
        TEXT_SET(slot->name, config->name);
        sender_init(&slot->sender, delivery->store, &delivery->worker.mailbox, site, config);
        publish(slot);
        delivery->slots =
            mem_resize(delivery->slots, (delivery->count + 1) * sizeof(struct slot *));
        delivery->slots[delivery->count++] = slot;
    }
}

/* Applies other threads' requests, journals changed conditions, and frees finished senders. */
static void exchange(struct delivery *delivery, int64_t now)
{
    pthread_mutex_lock(&delivery->lock);
    if (delivery->next_site)
        adopt_site(delivery, delivery->next_site);
    site_release(delivery->next_site);
    delivery->next_site = NULL;
    for (size_t i = delivery->count; i--;) {
        struct slot *slot = delivery->slots[i];
        struct sender *sender = &slot->sender;
        if (slot->wants_wake)
            sender_wake(sender);
        if (slot->wants_refresh)
            sender_refresh(sender, now);
        if (slot->has_cancel)
            sender_notify_cancel(sender);
        slot->wants_wake = slot->wants_refresh = slot->has_cancel = false;
        if (delivery->worker.stopping)
            sender->lifecycle = SENDER_STOPPING;
        if (sender->lifecycle == SENDER_ACTIVE)
            record_conditions(delivery, slot);
        if (sender_is_finished(sender) && !slot->status_events.is_busy) {
            sender_destroy(sender);
            free(slot);
            delivery->slots[i] = delivery->slots[--delivery->count];
        }
    }
    pthread_mutex_unlock(&delivery->lock);
}

static void step(struct delivery *delivery, struct slot *slot, short events, int64_t now)
{
    sender_step(&slot->sender, events, now);
    if (!slot->sender.session.snapshot_changed)
        return;
    pthread_mutex_lock(&delivery->lock);
    publish(slot);
    pthread_mutex_unlock(&delivery->lock);
}

/* Calls poll() once, and steps the senders that are due. `fds` has delivery->count + 1 entries. */
static void serve_round(struct delivery *delivery, struct pollfd *fds, int64_t latest)
{
    int64_t now = clock_steady_ms();
    size_t count = delivery->count;
    for (size_t i = 0; i < count; i++) {
        struct sender *sender = &delivery->slots[i]->sender;
        int64_t due = session_due(&sender->session, now, &fds[i].events);
        sender->due = MIN(sender->due, due);
        fds[i].fd = fds[i].events ? sender->session.transport.fd : -1;
        latest = MIN(latest, sender->due);
    }
    fds[count] = (struct pollfd){delivery->worker.mailbox.fd, POLLIN, 0};
    if (poll(fds, count + 1, (int)MAX(0, latest - now)) < 0)
        return;
    now = clock_steady_ms();
    for (size_t i = 0; i < count; i++)
        if (fds[i].revents || now >= delivery->slots[i]->sender.due)
            step(delivery, delivery->slots[i], fds[i].revents, now);
    if (fds[count].revents)
        mailbox_handle_all(&delivery->worker.mailbox);
}

static void *serve(void *context)
{
    struct delivery *delivery = context;
    struct pollfd *fds = NULL;
    int64_t stop_at = INT64_MAX;
    for (;;) {
        int64_t now = worker_beat(&delivery->worker);
        bool stopping = delivery->worker.stopping;
        stop_at = stopping ? MIN(stop_at, now + STOP_MS) : stop_at;
        exchange(delivery, now);
        if (stopping && !delivery->count)
            break;
        for (size_t i = 0; now >= stop_at && i < delivery->count; i++)
            sender_abandon(&delivery->slots[i]->sender, now);
        fds = mem_resize(fds, (delivery->count + 1) * sizeof *fds);
        serve_round(delivery, fds, now + (delivery->worker.stopping ? 50 : WORKER_BEAT_MS));
    }
    free(fds);
    return NULL;
}

struct delivery *delivery_new(struct store *store, struct site *site)
{
    struct delivery *delivery = mem_alloc(sizeof *delivery);
    delivery->store = store;
    pthread_mutex_init(&delivery->lock, NULL);
    adopt_site(delivery, site);
    return delivery;
}

void delivery_start(struct delivery *delivery)
{
    pthread_mutex_lock(&delivery->lock);
    worker_start_loop(&delivery->worker, "delivery", serve, delivery);
    delivery->is_listening = true;
    pthread_mutex_unlock(&delivery->lock);
}

void delivery_stop(struct delivery *delivery)
{
    pthread_mutex_lock(&delivery->lock);
    delivery->is_listening = false;
    pthread_mutex_unlock(&delivery->lock);
    worker_stop(&delivery->worker);
}

void delivery_free(struct delivery *delivery)
{
    for (size_t i = 0; i < delivery->count; i++) {
        sender_destroy(&delivery->slots[i]->sender);
        free(delivery->slots[i]);
    }
    free(delivery->slots);
    site_release(delivery->next_site);
    pthread_mutex_destroy(&delivery->lock);
    free(delivery);
}

static void unlock(struct delivery *delivery, bool wakes_thread)
{
    if (wakes_thread && delivery->is_listening)
        mailbox_wake(&delivery->worker.mailbox);
    pthread_mutex_unlock(&delivery->lock);
}

void delivery_set_site(struct delivery *delivery, struct site *site)
{
    pthread_mutex_lock(&delivery->lock);
    site_release(delivery->next_site);
    delivery->next_site = site_retain(site);
    unlock(delivery, true);
}

void delivery_notify(struct delivery *delivery, const struct event *events, size_t count)
{
    bool wakes_thread = false;
    pthread_mutex_lock(&delivery->lock);
    for (const struct event *event = events; event < events + count; event++) {
        bool queues = (event->kind == EVENT_ACCEPTED || event->kind == EVENT_LABEL) &&
                      event->state == LABEL_QUEUED;
        bool wakes = queues || event->kind == EVENT_RELEASED;
        bool cancels = event->kind == EVENT_NOTE && event->state == LABEL_SENDING &&
                       !strcmp(event->cause, EVENT_CALLED_OFF);
        struct slot *slot = wakes || cancels ? find(delivery, event->printer) : NULL;
        if (!slot)
            continue;
        slot->wants_wake |= wakes;
        slot->has_cancel |= cancels;
        wakes_thread = true;
    }
    unlock(delivery, wakes_thread);
}

void delivery_snapshot(struct delivery *delivery, const char *printer, bool refresh,
                       struct snapshot *snapshot)
{
    pthread_mutex_lock(&delivery->lock);
    struct slot *slot = find(delivery, printer);
    *snapshot = slot ? slot->snapshot : (struct snapshot){.conditions = CONDITION(OFFLINE)};
    if (slot && refresh)
        slot->wants_refresh = true;
    unlock(delivery, refresh);
}
