/* A label's life. Every label is made and changed here, and nowhere else but in upgrade.c; each
 * change keeps its printer's queue and goes into the journal.
 * Private to src/store. */
#ifndef STORE_RECORD_LABEL_STATE_H
#define STORE_RECORD_LABEL_STATE_H

#include "store/record/records.h"

/* label_state.c has the table of the states that each step leads from and to. */
enum life_step {
    LIFE_SEND,
    LIFE_TAKE_BACK, /* no byte of it left */
    LIFE_VERIFY,
    LIFE_HAND_OVER,
    LIFE_VOID,
    LIFE_DOUBT,
    LIFE_PASS_OVER, /* the queue goes on without a word on it */
    LIFE_RESOLVE,
    LIFE_CANCEL,
    LIFE_REQUEUE,
    LIFE_MOVE,
    LIFE_WAIT,     /* in the printer */
    LIFE_CALL_OFF, /* cancelled after it was sent: nothing is to follow it */
    LIFE_RESTORE,  /* it was waiting when a backup was made */
    LIFE_REPLACE,
    LIFE_FLAG,
    LIFE_CONDEMN,    /* it is to be thrown away */
    LIFE_DISCARD,    /* it has been thrown away */
    LIFE_UNLABELLED, /* the label's box has no good one */
    LIFE_DISMISS,    /* that box is to get none */
    LIFE_STEPS,
};

/* A step of count labels from that number on. What is 0, NULL or "" here stays as it is. */
struct life_change {
    enum life_step step;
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
enum life_place {
    PLACE_BACK,
    PLACE_OF_REPLACED, /* ahead of those, in the order of the labels replaced */
    PLACE_OF_COPY,     /* ahead of those too, since its case is at the printer */
    PLACE_FIRST,       /* for a test */
};

/* Stores new labels of a stored job: queued for the first one's printer, or encoded if it has none.
 */
void life_begin(struct db *db, const struct job_record *job, struct label_record *labels,
                size_t count, enum life_place place);

/* False, with nothing changed, if the table does not allow the step for each of the labels. They
 * must all have one printer. */
bool life_change(struct db *db, const struct job_record *job, struct life_change change);

/* Makes the change to each of the job's labels that is in the queue and may take the step; with
 * only_expired, to those whose time is up. Gives their count. */
int life_change_waiting(struct db *db, const struct job_record *job, struct life_change change,
                        bool only_expired);

/* Turns order all labels by when they joined the back of a queue: by the journal's id at that time,
 * and then by number. A replacement has the turn of its label. */
int64_t life_turn(struct db *db, int64_t key, int number);

/* Works out the job's state, once all changes that belong together are made. */
void life_settle(struct db *db, const struct job_record *job);

#endif
