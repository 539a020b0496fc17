/* Long polling: requests that sleep until a job ends or is held, an event comes, or time is up. All
 * but the two notify functions run on the HTTP thread. Private to src/api. */
#ifndef API_WAITERS_H
#define API_WAITERS_H

#include <stdatomic.h>
#include <sys/queue.h>

#include "base/mailbox.h"
#include "store/db/event.h"

enum {
    WAITERS_SECONDS_MAX = 3600
};

struct waiter {
    LIST_ENTRY(waiter) link;
    int64_t deadline; /* when the wait ends, by clock_steady_ms(); 0 before waiters_join() */
    int fd;           /* the client's socket */
    void (*wake)(void *context);
    void *context;
    const char *job;   /* while asleep, the awaited job's id, or "" for none; else NULL */
    bool is_cut_short; /* the client has disconnected, or the daemon is stopping */
    bool missed;       /* a wake-up came while the waiter was not asleep */
};

struct waiters {
    LIST_HEAD(, waiter) list;
    atomic_int count;
    int limit;
    struct mailbox *mailbox;
    bool closed;            /* the daemon is stopping, so no request may wait */
    atomic_bool has_notice; /* `notice`, the message that wakes all waiters, is in the mailbox */
    struct message notice;
};

/* Adds a waiter. Call this before reading the job, so that no change is missed before the sleep. If
 * too many wait or the daemon is stopping, it is not added, and waiters_sleep() returns false. */
void waiters_join(struct waiters *waiters, struct waiter *waiter, int seconds);
void waiters_leave(struct waiters *waiters, struct waiter *waiter);

/* Returns false if the waiter's time is up. Otherwise waiter->wake() is called once, when the job
 * with the id `job` may have changed. That string must stay valid until then. */
bool waiters_sleep(struct waiter *waiter, const char *job);

/* Wakes the waiters whose time is up, or whose client has disconnected. */
void waiters_expire(struct waiters *waiters, int64_t now);

/* Ends the wait of the request on that socket now, as if its time were up. */
void waiters_end_for(struct waiters *waiters, int fd);

/* Called on the store's writer. waiters_notify() wakes only the waiters that the events concern. */
void waiters_notify(struct waiters *waiters, const struct event *events, size_t count);
void waiters_notify_all(struct waiters *waiters);

#endif
