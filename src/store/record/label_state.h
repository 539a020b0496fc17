/* A label's life. Every label is made and changed here, and nowhere else but in open.c; each
 * change keeps its printer's queue and goes into the journal.
 * Private to src/store. */
#ifndef STORE_RECORD_LABEL_STATE_H
#define STORE_RECORD_LABEL_STATE_H

#include "store/record/labels.h"

/* label_state.c has the table of the states that each step leads from and to. */
enum label_mark {
    MARK_SENDING,
    MARK_UNSENT, /* no byte of it left */
    MARK_VERIFIED,
    MARK_SENT,
    MARK_VOID,
    MARK_UNKNOWN,
    MARK_PASSED_OVER, /* the queue goes on without a word on it */
    MARK_RESOLVED,
    MARK_CANCELLED,
    MARK_REQUEUED,
    MARK_MOVED,
    MARK_WAITING,    /* in the printer */
    MARK_CALLED_OFF, /* cancelled after it was sent: nothing is to follow it */
    MARK_RESTORED,   /* it was waiting when a backup was made */
    MARK_REPLACED,
    MARK_WARNING,
    MARK_TO_DISCARD, /* it is to be thrown away */
    MARK_DISCARDED,  /* it has been thrown away */
    MARK_UNLABELLED, /* the label's box has no good one */
    MARK_DISMISSED,  /* that box is to get none */
    MARKS,
};

/* A step of count labels from that number on. What is 0, NULL or "" here stays as it is. */
struct label_change {
    enum label_mark mark;
    int number;
    int count; /* 0 is 1 */
    enum label_reason reason;
    enum resolution resolution;
    int flags;
    int cleared_flags;
    int replaced_by;
    int dpi;
    enum epc_write write;
    const char *printer; /* for a step that joins a queue */
    int64_t expires;
    const char *tid;
    const char *read_back;
    const struct symbol_list *symbols;
};

/* Where new labels join their printer's queue. */
enum queue_place {
    PLACE_BACK,
    PLACE_OF_REPLACED, /* ahead of those, in the order of the labels replaced */
    PLACE_OF_COPY,     /* ahead of those too, since its case is at the printer */
    PLACE_FIRST,       /* for a test */
};

/* Stores new labels of a stored job: queued for the first one's printer, or encoded if it has none.
 */
void label_state_insert(struct db *db, const struct job_record *job, struct label_record *labels,
                        size_t count, enum queue_place place);

/* False, with nothing changed, if the table does not allow the step for each of the labels. They
 * must all have one printer. */
bool label_state_change(struct db *db, const struct job_record *job, struct label_change change);

/* Makes the change to each of the job's labels that is in the queue and may take the step; with
 * only_expired, to those whose time is up. Gives their count. */
int label_state_change_waiting(struct db *db, const struct job_record *job,
                               struct label_change change, bool only_expired);

/* Turns order all labels by when they joined the back of a queue: by the journal's id at that time,
 * and then by number. A replacement has the turn of its label. */
int64_t label_state_turn(struct db *db, int64_t key, int number);

/* Works out the job's state, once all changes that belong together are made. */
void label_state_settle_job(struct db *db, const struct job_record *job);

/* Cancels the job's queued labels: all of them, or those that have expired. Gives their count. */
int label_state_cancel(struct db *db, const struct job_record *job, enum label_reason reason);

#endif
