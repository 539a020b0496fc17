#include "base/worker.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static void *open_letters(void *context)
{
    struct worker *worker = context;
    while (!worker->stopping) {
        mailbox_wait(&worker->mailbox, -1);
        mailbox_open_all(&worker->mailbox);
    }
    mailbox_open_all(&worker->mailbox);
    return NULL;
}

void worker_start_loop(struct worker *worker, const char *name, void *(*loop)(void *),
                       void *context)
{
    mailbox_init(&worker->mailbox);
    atomic_init(&worker->stopping, false);
    /* The default of 8 MiB each would count against a limit on address space. */
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, 2 << 20);
    if (pthread_create(&worker->thread, &attributes, loop, context)) {
        fputs("cannot start a thread\n", stderr);
        abort();
    }
    pthread_attr_destroy(&attributes);
    pthread_setname_np(worker->thread, name);
}

void worker_start(struct worker *worker, const char *name)
{
    worker_start_loop(worker, name, open_letters, worker);
}

void worker_stop(struct worker *worker)
{
    worker->stopping = true;
    mailbox_ring(&worker->mailbox);
    pthread_join(worker->thread, NULL);
    mailbox_destroy(&worker->mailbox);
}
