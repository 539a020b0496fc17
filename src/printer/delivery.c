#include "printer/delivery.h"

#include <poll.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/param.h>

#include "base/clock.h"
#include "base/mem.h"
#include "base/text.h"
#include "base/worker.h"
#include "printer/courier.h"
#include "printer/herald.h"

enum {
    STOP_MS = 5000
};

struct post {
    struct courier courier;
    struct herald herald;
    /* Under the lock. */
    char name[CONFIG_NAME_SIZE];
    struct report report;
    bool wants_wake;
    bool wants_refresh;
    bool wants_call_off;
};

struct delivery {
    struct store *store;
    struct worker worker;

    /* Only the thread changes the list, and reads it without the lock. */
    pthread_mutex_t lock;
    struct post **posts;
    size_t count;
    struct site *next_site;
    bool is_listening; /* whether the worker's mailbox may be rung */
};

static struct post *find(const struct delivery *delivery, const char *name)
{
    for (size_t i = 0; i < delivery->count; i++)
        if (!strcasecmp(delivery->posts[i]->name, name))
            return delivery->posts[i];
    return NULL;
}

static void publish(struct post *post)
{
    post->report = post->courier.session.report;
    post->courier.session.report_changed = false;
}

static void adopt_site(struct delivery *delivery, struct site *site)
{
    for (size_t i = 0; i < delivery->count; i++)
        delivery->posts[i]->courier.duty = COURIER_RETIRES;
    for (size_t i = 0; i < site->config.printer_count; i++) {
        const struct printer_config *config = &site->config.printers[i];
        struct post *post = find(delivery, config->name);
        if (post) {
            courier_set_site(&post->courier, site);
            continue;
        }
        post = mem_alloc(sizeof *post);
        TEXT_SET(post->name, config->name);
        courier_init(&post->courier, delivery->store, &delivery->worker.mailbox, site, config);
        publish(post);
        delivery->posts =
            mem_resize(delivery->posts, (delivery->count + 1) * sizeof(struct post *));
        delivery->posts[delivery->count++] = post;
    }
}

/* Takes what other threads have left, and leaves the reports for them. */
static void exchange(struct delivery *delivery, int64_t now)
{
    pthread_mutex_lock(&delivery->lock);
    if (delivery->next_site)
        adopt_site(delivery, delivery->next_site);
    site_release(delivery->next_site);
    delivery->next_site = NULL;
    for (size_t i = delivery->count; i--;) {
        struct post *post = delivery->posts[i];
        struct courier *courier = &post->courier;
        if (post->wants_wake)
            courier_wake(courier);
        if (post->wants_refresh)
            courier_refresh(courier, now);
        if (post->wants_call_off)
            courier_call_off(courier);
        post->wants_wake = post->wants_refresh = post->wants_call_off = false;
        if (delivery->worker.stopping)
            courier->duty = COURIER_STOPS;
        if (courier->duty == COURIER_SERVES)
            herald_step(&post->herald, post->name, &post->report, delivery->store,
                        &delivery->worker.mailbox);
        if (courier_is_finished(courier) && !post->herald.is_busy) {
            courier_destroy(courier);
            free(post);
            delivery->posts[i] = delivery->posts[--delivery->count];
        }
    }
    pthread_mutex_unlock(&delivery->lock);
}

static void step(struct delivery *delivery, struct post *post, short events, int64_t now)
{
    courier_step(&post->courier, events, now);
    if (!post->courier.session.report_changed)
        return;
    pthread_mutex_lock(&delivery->lock);
    publish(post);
    pthread_mutex_unlock(&delivery->lock);
}

/* fds has room for each printer and the mailbox. */
static void serve_round(struct delivery *delivery, struct pollfd *fds, int64_t latest)
{
    int64_t now = clock_steady_ms();
    size_t count = delivery->count;
    for (size_t i = 0; i < count; i++) {
        struct courier *courier = &delivery->posts[i]->courier;
        int64_t due = session_due(&courier->session, now, &fds[i].events);
        courier->due = MIN(courier->due, due);
        fds[i].fd = fds[i].events ? courier->session.transport.fd : -1;
        latest = MIN(latest, courier->due);
    }
    fds[count] = (struct pollfd){delivery->worker.mailbox.fd, POLLIN, 0};
    if (poll(fds, count + 1, (int)MAX(0, latest - now)) < 0)
        return;
    /* Printers first: a link found broken now spares a claimed label from being sent into it. */
    now = clock_steady_ms();
    for (size_t i = 0; i < count; i++)
        if (fds[i].revents || now >= delivery->posts[i]->courier.due)
            step(delivery, delivery->posts[i], fds[i].revents, now);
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
            courier_abandon(&delivery->posts[i]->courier, now);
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
        courier_destroy(&delivery->posts[i]->courier);
        free(delivery->posts[i]);
    }
    free(delivery->posts);
    site_release(delivery->next_site);
    pthread_mutex_destroy(&delivery->lock);
    free(delivery);
}

static void unlock(struct delivery *delivery, bool has_news)
{
    if (has_news && delivery->is_listening)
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
    bool has_news = false;
    pthread_mutex_lock(&delivery->lock);
    for (const struct event *event = events; event < events + count; event++) {
        bool queues = (event->kind == EVENT_ACCEPTED || event->kind == EVENT_LABEL) &&
                      event->state == LABEL_QUEUED;
        bool wakes = queues || event->kind == EVENT_RELEASED;
        bool calls_off = event->kind == EVENT_NOTE && event->state == LABEL_SENDING &&
                         !strcmp(event->cause, EVENT_CALLED_OFF);
        struct post *post = wakes || calls_off ? find(delivery, event->printer) : NULL;
        if (!post)
            continue;
        post->wants_wake |= wakes;
        post->wants_call_off |= calls_off;
        has_news = true;
    }
    unlock(delivery, has_news);
}

void delivery_report(struct delivery *delivery, const char *printer, bool refresh,
                     struct report *report)
{
    pthread_mutex_lock(&delivery->lock);
    struct post *post = find(delivery, printer);
    *report = post ? post->report : (struct report){.conditions = CONDITION(OFFLINE)};
    if (post && refresh)
        post->wants_refresh = true;
    unlock(delivery, refresh);
}
