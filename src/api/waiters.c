#include "api/waiters.h"

#include <poll.h>
#include <stdlib.h>
#include <strings.h>

#include "base/clock.h"
#include "base/mem.h"

/* A waiter cannot be dropped to make room, so they get only half of the connections. */
enum {
    WAITERS_MAX = 256
};

struct notice {
    struct letter letter;
    struct waiters *waiters;
    struct event event;
};

void waiters_join(struct waiters *waiters, struct waiter *waiter, int seconds)
{
    if (!seconds || waiters->closed || waiters->count >= WAITERS_MAX)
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
    LIST_REMOVE(waiter, link);
    waiters->count--;
}

static void wake(struct waiter *waiter)
{
    waiter->job = NULL;
    waiter->missed = false;
    waiter->wake(waiter->context);
}

bool waiters_sleep(struct waiter *waiter, const char *job, const char *printer)
{
    if (waiter->deadline <= clock_steady_ms())
        return false;
    waiter->job = job;
    waiter->printer = printer;
    if (waiter->missed)
        wake(waiter);
    return true;
}

void waiters_expire(struct waiters *waiters, int64_t now)
{
    for (struct waiter *waiter = LIST_FIRST(&waiters->list); waiter;
         waiter = LIST_NEXT(waiter, link)) {
        struct pollfd client = {waiter->fd, POLLRDHUP, 0};
        if (waiters->closed || poll(&client, 1, 0) > 0)
            waiter->deadline = 1;
        if (waiter->job && waiter->deadline <= now)
            wake(waiter);
    }
}

void waiters_close(struct waiters *waiters)
{
    waiters->closed = true;
    waiters_expire(waiters, clock_steady_ms());
}

static void open_notice(void *context)
{
    struct notice *notice = context;
    const struct event *event = &notice->event;
    for (struct waiter *waiter = LIST_FIRST(&notice->waiters->list); waiter;
         waiter = LIST_NEXT(waiter, link)) {
        if (!waiter->job)
            waiter->missed = true;
        else if (event->kind == EVENT_HELD ? !strcasecmp(waiter->printer, event->printer)
                                           : !strcmp(waiter->job, event->job))
            wake(waiter);
    }
    free(notice);
}

void waiters_notify(struct waiters *waiters, const struct event *events, size_t count)
{
    for (size_t i = 0; i < count && waiters->count; i++) {
        if (events[i].kind != EVENT_ENDED && events[i].kind != EVENT_HELD)
            continue;
        struct notice *notice = mem_alloc(sizeof *notice);
        *notice = (struct notice){{NULL, open_notice, notice}, waiters, events[i]};
        mailbox_post(waiters->mailbox, &notice->letter);
    }
}
