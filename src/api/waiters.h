/* Requests that wait, such as for a job to end or be held. All but the notices runs on the HTTP
 * thread.
 */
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
    int64_t deadline; /* by clock_steady_ms(); 0 unless it has joined */
    int fd;           /* of its client */
    void (*wake)(void *context);
    void *context;
    const char *job;   /* NULL unless it sleeps; "" if it waits for no one job */
    bool is_cut_short; /* its client has gone, or the daemon stops */
    bool missed;       /* something happened while it was awake */
};

struct waiters {
    LIST_HEAD(, waiter) list;
    atomic_int count;
    int limit;
    struct mailbox *mailbox;
    bool closed;            /* once set, all waiting ends */
    atomic_bool has_notice; /* for all, on its way in this message */
    struct message notice;
};

/* Join before looking at the job, so that no change can fall between the look and the sleep.
 * With too many waiting, or during a stop, it does not join, and so will not sleep. */
void waiters_join(struct waiters *waiters, struct waiter *waiter, int seconds);
void waiters_leave(struct waiters *waiters, struct waiter *waiter);

/* False if its time is up. Otherwise wake will be called once, when the job is worth another
 * look. The name must last until then. */
bool waiters_sleep(struct waiter *waiter, const char *job);

/* Wakes those whose time is up, or whose client has gone. */
void waiters_expire(struct waiters *waiters, int64_t now);

/* Ends the wait of that client's request now, as if its time were up. */
void waiters_end_for(struct waiters *waiters, int fd);

/* For the store's thread. The first wakes those whose job the events concern; the second, all. */
void waiters_notify(struct waiters *waiters, const struct event *events, size_t count);
void waiters_notify_all(struct waiters *waiters);

#endif
