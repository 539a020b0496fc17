/* The changes that every writer of labels shares. They keep a printer's count of waiting labels
 * and a job's state in step with the labels. Only src/store includes this. */
#ifndef STORE_LABELS_H
#define STORE_LABELS_H

#include "store/records.h"

enum queue_end {
    QUEUE_BACK,
    QUEUE_FRONT
};

/* Stores new labels, queued if the job has a printer. expires is a time, or 0. */
void labels_add(struct db *db, const struct job_record *job, struct label_record *labels,
                size_t count, enum queue_end end, int64_t expires);

/* Adds a label with a new identity that replaces another. False, with a fault, if the job's
 * identity is the caller's own or none is left. */
bool labels_replace(struct db *db, const struct job_record *job, int number, enum queue_end end,
                    int64_t expires, struct faults *faults);

/* Takes a label out of its printer's queue, if it is in it. */
void labels_dequeue(struct db *db, const struct job_record *job, int number);

/* Cancels the job's queued labels: all of them, or those that have expired. Gives their count. */
int labels_cancel(struct db *db, int64_t key, enum label_reason reason);

/* Works out the job's state again, after its labels have changed. */
void labels_settle(struct db *db, int64_t key);

void labels_note(struct db *db, const struct job_record *job, int number, enum label_state state,
                 enum label_reason reason);

#endif
