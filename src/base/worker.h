/* A thread that opens the letters posted to its mailbox, one after another. */
#ifndef BASE_WORKER_H
#define BASE_WORKER_H

#include <stdatomic.h>

#include "base/mailbox.h"

struct worker {
    struct mailbox mailbox;
    pthread_t thread;
    atomic_bool stopping;
};

void worker_start(struct worker *worker, const char *name);

/* The same with a loop of the caller's own, which ends once worker->stopping is set. */
void worker_start_loop(struct worker *worker, const char *name, void *(*loop)(void *),
                       void *context);

/* Waits for the thread to end. Letters posted before this call are still opened. */
void worker_stop(struct worker *worker);

#endif
