/* A thread that opens the messages posted to its mailbox, one after another. Each is watched: it
 * must come round at least once a second, unless it is at work. */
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
    _Atomic int64_t heartbeat; /* by clock_steady_ms() */
    LIST_ENTRY(worker) link;
};

/* name must be static. */
void worker_start(struct worker *worker, const char *name);

/* The same with a loop of the caller's own, which calls worker_beat(), and ends once
 * worker->stopping is set. */
void worker_start_loop(struct worker *worker, const char *name, void *(*loop)(void *),
                       void *context);

/* A thread that is no worker, for one long task. The caller joins it. */
pthread_t worker_start_unwatched(const char *name, void *(*run)(void *), void *context);

/* Says that the thread has come round, and gives the time. */
int64_t worker_beat(struct worker *worker);

/* The name of a running worker that has not come round for that long, or NULL. */
const char *worker_find_stuck(int64_t limit_ms);

/* Waits for the thread to end. Messages posted before this call are still opened. */
void worker_stop(struct worker *worker);

#endif
