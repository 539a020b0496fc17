#include "api/waiters.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/mem.h"

struct notice {
    struct message message;
    struct waiters *waiters;
    struct event event;
};

void waiters_join(struct waiters *waiters, struct waiter *waiter, int seconds)
{
    if (!seconds || waiters->closed || waiters->count >= waiters->limit)
        return;
    waiter->deadline = clock_steady_ms() + 1000 * (int64_t)seconds;
    LIST_INSERT_HEAD(&waiters->list, waiter, link);
    waiters->count++;
}

void waiters_leave(struct waiters *waiters, struct waiter *waiter)
{
    if (!waiter->deadline)
        return;
    waiter->deadline = 0;
    waiter->job = NULL;
    LIST_REMOVE(waiter, link);
    waiters->count--;
}

static void wake(struct waiter *waiter)
{
    waiter->job = NULL;
    waiter->missed = false;
    waiter->wake(waiter->context);
}

bool waiters_sleep(struct waiter *waiter, const char *job)
{
    if (waiter->deadline <= clock_steady_ms())
        return false;
    waiter->job = job;
    if (waiter->missed)
        wake(waiter);
    return true;
}

void waiters_expire(struct waiters *waiters, int64_t now)
{
    for (struct waiter *waiter = LIST_FIRST(&waiters->list); waiter;
         waiter = LIST_NEXT(waiter, link)) {
        struct pollfd client = {waiter->fd, POLLRDHUP, 0};
        waiter->is_cut_short = waiters->closed || poll(&client, 1, 0) > 0;
        if (waiter->is_cut_short)
            waiter->deadline = 1;
        if (waiter->job && waiter->deadline <= now)
            wake(waiter);
    }
}

void waiters_end_for(struct waiters *waiters, int fd)
{
    struct waiter *waiter = LIST_FIRST(&waiters->list);
    while (waiter && waiter->fd != fd)
        waiter = LIST_NEXT(waiter, link);
    if (!waiter)
        return;
    waiter->deadline = 1;
    if (waiter->job)
        wake(waiter);
}

/* Wakes the waiters for that job id, or all if it is NULL. Sets `missed` in those not asleep. */
static void wake_for(struct waiters *waiters, const char *job)
{
    for (struct waiter *waiter = LIST_FIRST(&waiters->list); waiter;
         waiter = LIST_NEXT(waiter, link)) {
        if (!waiter->job)
            waiter->missed = true;
        else if (!job || !strcmp(waiter->job, job))
            wake(waiter);
    }
}

static void handle_notice(void *context)
{
    struct notice *notice = context;
    wake_for(notice->waiters, notice->event.kind == EVENT_ENDED ? notice->event.job : NULL);
    free(notice);
}

static void handle_notice_for_all(void *context)
{
    struct waiters *waiters = context;
    waiters->has_notice = false;
    wake_for(waiters, NULL);
}

void waiters_notify_all(struct waiters *waiters)
{
    if (!waiters->count || atomic_exchange(&waiters->has_notice, true))
        return;
    waiters->notice = (struct message){NULL, handle_notice_for_all, waiters};
    mailbox_post(waiters->mailbox, &waiters->notice);
}

/* Whether the event may put any job on hold. All waiters then wake, since a job's labels may wait
 * at several printers. */
static bool may_hold_jobs(const struct event *event)
{
    return event->kind == EVENT_HELD ||
           (event->kind == EVENT_ACTION && !strcmp(event->cause, EVENT_MOVE));
}

void waiters_notify(struct waiters *waiters, const struct event *events, size_t count)
{
    for (size_t i = 0; i < count && waiters->count; i++) {
        if (events[i].kind != EVENT_ENDED && !may_hold_jobs(&events[i]))
            continue;
        struct notice *notice = mem_alloc(sizeof *notice);
        *notice = (struct notice){{NULL, handle_notice, notice}, waiters, events[i]};
        mailbox_post(waiters->mailbox, &notice->message);
    }
}
