#include "base/worker.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/clock.h"

static pthread_mutex_t running_lock = PTHREAD_MUTEX_INITIALIZER;
static LIST_HEAD(, worker) running;

int64_t worker_beat(struct worker *worker)
{
    int64_t now = clock_steady_ms();
    worker->heartbeat = now;
    return now;
}

const char *worker_find_stuck(int64_t limit_ms)
{
    int64_t oldest = clock_steady_ms() - limit_ms;
    const char *name = NULL;
    pthread_mutex_lock(&running_lock);
    for (struct worker *worker = LIST_FIRST(&running); worker; worker = LIST_NEXT(worker, link))
        name = worker->heartbeat < oldest ? worker->name : name;
    pthread_mutex_unlock(&running_lock);
    return name;
}

/* Handles queued messages with a heartbeat after each, so a long queue is not seen as a hang. */
static void handle_waiting(struct worker *worker)
{
    worker_beat(worker);
    for (struct message *message = mailbox_take(&worker->mailbox), *next; message; message = next) {
        next = message->next;
        message->handle(message->context);
        worker_beat(worker);
    }
}

static void *handle_messages(void *context)
{
    struct worker *worker = context;
    while (!worker->stopping) {
        mailbox_wait(&worker->mailbox, WORKER_BEAT_MS);
        handle_waiting(worker);
    }
    handle_waiting(worker);
    return NULL;
}

pthread_t worker_start_unwatched(const char *name, void *(*run)(void *), void *context)
{
    pthread_t thread;
    /* The default stack of 8 MiB per thread would count against a limit on address space. */
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, 2 << 20);
    if (pthread_create(&thread, &attributes, run, context)) {
        fputs("cannot start a thread\n", stderr);
        abort();
    }
    pthread_attr_destroy(&attributes);
    pthread_setname_np(thread, name);
    return thread;
}

void worker_start_loop(struct worker *worker, const char *name, void *(*loop)(void *),
                       void *context)
{
    mailbox_init(&worker->mailbox);
    atomic_init(&worker->stopping, false);
    worker->name = name;
    worker_beat(worker);
    pthread_mutex_lock(&running_lock);
    LIST_INSERT_HEAD(&running, worker, link);
    pthread_mutex_unlock(&running_lock);
    worker->thread = worker_start_unwatched(name, loop, context);
}

void worker_start(struct worker *worker, const char *name)
{
    worker_start_loop(worker, name, handle_messages, worker);
}

void worker_stop(struct worker *worker)
{
    worker->stopping = true;
    mailbox_wake(&worker->mailbox);
    pthread_join(worker->thread, NULL);
    mailbox_destroy(&worker->mailbox);
    pthread_mutex_lock(&running_lock);
    LIST_REMOVE(worker, link);
    pthread_mutex_unlock(&running_lock);
}
