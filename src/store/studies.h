/* The threads for reading that takes as long as it takes. Each study has a connection and a
 * snapshot of its own. */
#ifndef STORE_STUDIES_H
#define STORE_STUDIES_H

#include "store/work.h"

enum {
    STUDIES_THREADS = 6
};

struct studies {
    char *path;
    pthread_t threads[STUDIES_THREADS];
    size_t started;
    /* The rest is under the lock. */
    pthread_mutex_t lock;
    pthread_cond_t news;
    struct letter *waiting;
    int at_work[STUDY_LENGTHS];
    bool stopping;
};

/* The struct must be zeroed, but for the store's path. */
void studies_start(struct studies *studies);

/* From the thread that starts and stops them. */
void studies_add(struct studies *studies, struct store_work *work);

/* Finishes the work handed in. */
void studies_stop(struct studies *studies);

/* For a study that has read all, and has long work left: lets its snapshot go, which keeps the
 * write-ahead log from being emptied. False if it has failed. */
bool studies_stop_reading(struct db *db);

#endif
