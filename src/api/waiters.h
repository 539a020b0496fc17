/* Requests that wait for a job to end or be held. All but waiters_notify() runs on the HTTP thread.
 */
#ifndef HTTP_WAITERS_H
#define HTTP_WAITERS_H

#include <stdatomic.h>
#include <sys/queue.h>

#include "base/mailbox.h"
#include "store/event.h"

struct waiter {
    LIST_ENTRY(waiter) link;
    int64_t deadline; /* by clock_steady_ms(); 0 unless it has joined */
    int fd;           /* of its client */
    void (*wake)(void *context);
    void *context;
    /* Set while it sleeps. */
    const char *job;
    const char *printer;
    bool missed; /* something happened while it did not */
};

struct waiters {
    LIST_HEAD(, waiter) list;
    atomic_int count;
    struct mailbox *mailbox;
    bool closed;
};

/* Join before looking at the job, so that no change can fall between the look and the sleep.
 * With too many waiting, or during a stop, it does not join, and so will not sleep. */
void waiters_join(struct waiters *waiters, struct waiter *waiter, int seconds);
void waiters_leave(struct waiters *waiters, struct waiter *waiter);

/* False if its time is up. Otherwise wake will be called once, when the job is worth another
 * look. The names must last until then. */
bool waiters_sleep(struct waiter *waiter, const char *job, const char *printer);

/* Wakes those whose time is up, or whose client has gone. */
void waiters_expire(struct waiters *waiters, int64_t now);

/* Ends all waiting, for good. */
void waiters_close(struct waiters *waiters);

/* For the store's thread. */
void waiters_notify(struct waiters *waiters, const struct event *events, size_t count);

#endif
