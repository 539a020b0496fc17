/* Accepts new jobs, alone or as a batch, and recognises a job that was accepted before. */
#ifndef STORE_OPS_SUBMIT_H
#define STORE_OPS_SUBMIT_H

#include "store/db/work.h"
#include "store/query/lookup.h"

enum {
    INTAKE_WAITING_MAX = 100000
};

struct intake {
    struct lookup *lookup; /* its record holds what was asked, the plan and the actor */
    bool is_read;          /* every field was, so that its facts are whole */
    /* False if the plan failed its check. A retry of an accepted job still gets its answer then,
     * since the config or the catalogue may have changed in between; the task only reads. */
    bool is_valid;
    bool is_test; /* goes to the front of its queue, and past any hold */
};

/* On any thread: plans and checks the job that the record has. specimen is as for planner_check().
 */
void intake_plan(struct intake *intake, struct buf *specimen);

/* Unless the job is refused, the record becomes the stored job. */
DECLARE_TASK(intake_submit, const struct intake);

/* Whether the printer's queue takes that many more; else an error in that field. */
bool intake_has_room(struct db *db, const char *printer, int labels, const char *field,
                     struct errors *errors);

enum {
    BATCH_PAGE = 16 /* jobs that are read again at a time */
};

struct batch_row {
    struct intake intake;
    struct lookup lookup;
    struct errors errors;
};

struct batch {
    struct batch_row *rows;
    size_t count;
    /* VERDICT_INVALID if any row is; else the first refusal; else VERDICT_DONE if any job is new,
     * or VERDICT_REPEATED. */
    enum verdict verdict;
    size_t next;                 /* the row that is to be read again */
    char moving_id[JOB_ID_SIZE]; /* of the last job that is queued or printing, or "" */
};

/* The first gives each row its verdict, and sets moving_id. */
DECLARE_TASK(batch_submit, struct batch);

/* Sets moving_id afresh. */
DECLARE_TASK(batch_look, struct batch);

/* Reads a page of forgotten jobs, from the next on. */
DECLARE_TASK(batch_read_on, struct batch);

/* Frees all of a stored row's job but its key. */
void batch_forget(struct batch_row *row);

#endif
