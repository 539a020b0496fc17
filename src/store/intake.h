/* Accepts a job, or recognises it as one accepted before. */
#ifndef STORE_INTAKE_H
#define STORE_INTAKE_H

#include "store/records.h"

enum {
    INTAKE_WAITING_MAX = 100000
};

enum intake_result {
    INTAKE_CREATED,
    INTAKE_REPEATED,
    INTAKE_INVALID,
    INTAKE_CONFLICT,
    INTAKE_QUEUE_FULL,
};

struct intake {
    /* False if the plan failed its check. A retry of an accepted job still gets its answer then,
     * since the config may have changed in between. */
    bool is_valid;
    bool is_test; /* goes to the front of its queue, and past any hold */
    const char *facts;
};

/* On entry the record holds the plan and the actor. With the first two results it becomes the
 * stored job, as records_read_rest() gives it. With the last two there is a fault, and nothing has
 * been used up. */
enum intake_result intake_submit(struct db *db, const struct intake *intake, struct job_record *job,
                                 struct faults *faults);

#endif
