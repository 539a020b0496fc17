/* Worker threads, each of which handles the messages of its mailbox in order. A worker records a
 * heartbeat after each message, and each second while idle, so that a hang can be detected. */
#ifndef BASE_WORKER_H
#define BASE_WORKER_H

#include <stdatomic.h>
#include <stdint.h>
#include <sys/queue.h>

#include "base/mailbox.h"

enum {
    WORKER_BEAT_MS = 1000
};

struct worker {
    struct mailbox mailbox;
    pthread_t thread;
    atomic_bool stopping;
    const char *name;
    _Atomic int64_t heartbeat; /* the clock_steady_ms() of the last worker_beat() */
    LIST_ENTRY(worker) link;
};

/* Starts a thread that handles the messages in worker->mailbox. `name` must be a static string. */
void worker_start(struct worker *worker, const char *name);

/* Starts a worker that runs the caller's loop. The loop must call worker_beat() regularly, and
 * return once worker->stopping is set. */
void worker_start_loop(struct worker *worker, const char *name, void *(*loop)(void *),
                       void *context);

/* Starts a plain thread, with no mailbox or heartbeat, for one long task. The caller joins it. */
pthread_t worker_start_unwatched(const char *name, void *(*run)(void *), void *context);

/* Records the worker's heartbeat, and returns the time by clock_steady_ms(). */
int64_t worker_beat(struct worker *worker);

/* Returns the name of a running worker that has had no heartbeat for limit_ms, or NULL. */
const char *worker_find_stuck(int64_t limit_ms);

/* Stops the worker and joins its thread. Messages posted before this call are still handled. */
void worker_stop(struct worker *worker);

#endif
