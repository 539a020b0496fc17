/* The threads for reading that takes as long as it takes. Each report has a connection and a
 * snapshot of its own. */
#ifndef STORE_REPORT_THREADS_H
#define STORE_REPORT_THREADS_H

#include "store/wal_gate.h"

enum {
    REPORT_THREADS_MAX = 6
};

struct report_threads {
    char *path;
    struct wal_gate *gate;
    pthread_t ids[REPORT_THREADS_MAX];
    size_t started;
    /* The rest is under the lock. */
    pthread_mutex_t lock;
    pthread_cond_t changed;
    struct message *waiting;
    int running[REPORT_LENGTHS];
    bool stopping;
};

/* The struct must be zeroed, but for the store's path. */
void report_threads_start(struct report_threads *threads);

/* From the thread that starts and stops them. */
void report_threads_add(struct report_threads *threads, struct store_work *work);

/* Finishes the work handed in. */
void report_threads_stop(struct report_threads *threads);

/* For a report that has read all, and has long work left: lets its snapshot go, which keeps the
 * write-ahead log from being emptied. False if it has failed. */
bool report_threads_end_snapshot(struct db *db);

#endif
