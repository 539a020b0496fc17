/* What keeps a printer's queue from moving until someone acts, and the queue's other facts. */
#ifndef STORE_HOLDS_H
#define STORE_HOLDS_H

#include "store/records.h"

enum {
    HOLDS_DETAIL_SIZE = 320
};

struct hold_record {
    enum hold hold;
    int64_t since;
    char job[JOB_ID_SIZE]; /* the label in question, or "" */
    int number;
    char detail[HOLDS_DETAIL_SIZE];
};

struct queue_record {
    int waiting;      /* labels */
    int voids;        /* in a row */
    int64_t last_job; /* the label that was last sent, or 0 */
    int last_number;
    struct hold_record holds[HOLDS];
    size_t hold_count;
};

/* job may be NULL. A hold that is there already keeps its start. */
void holds_set(struct db *db, const char *printer, enum hold hold, const struct job_record *job,
               int number, const char *detail);

/* Whether there was such a hold. */
bool holds_release(struct db *db, const char *printer, enum hold hold);

/* Releases it only if it is about this job, and about this label unless number is 0. */
void holds_release_own(struct db *db, const char *printer, enum hold hold, int64_t key, int number);

bool holds_any(struct db *db, const char *printer);

void holds_read_queue(struct db *db, const char *printer, struct queue_record *queue);

#endif
