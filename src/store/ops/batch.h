/* Several jobs that are accepted together or not at all. */
#ifndef STORE_OPS_BATCH_H
#define STORE_OPS_BATCH_H

#include "store/db/work.h"
#include "store/ops/submit.h"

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
