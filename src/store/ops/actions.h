/* What operators do to jobs and queues. Each action that changes something is recorded with the
 * name of the token that asked. One that is refused leaves an error and changes nothing. */
#ifndef STORE_OPS_ACTIONS_H
#define STORE_OPS_ACTIONS_H

#include "store/db/work.h"
#include "store/query/lookup.h"
#include "store/query/overview.h"

struct job_action {
    struct lookup *lookup; /* names the job, and gets it as it is afterwards */
    const char *actor;
    int number; /* of the label */
    enum resolution resolution;
    /* For a new label. */
    const struct printer_config *printer; /* of the lookup's site; NULL for the job's */
    bool same_identity;
    bool box_to_come; /* the operator says that the label's box has yet to reach the printer */
};

/* Resolving or discarding a label again in the same way is no error.
 * A lookup that is to be drawn gets the new label of a reprint or a copy alone. */
DECLARE_TASK(actions_cancel, const struct job_action);
DECLARE_TASK(actions_resolve, const struct job_action);
DECLARE_TASK(actions_reprint, const struct job_action);
DECLARE_TASK(actions_copy, const struct job_action);
DECLARE_TASK(actions_discard, const struct job_action);
DECLARE_TASK(actions_dismiss, const struct job_action); /* from the list of unlabelled boxes */

struct queue_action {
    struct overview overview; /* names the printer, and gets its queue as it is afterwards */
    const char *actor;
    bool is_admin;
    struct errors *errors;
    enum verdict verdict;
};

/* A resume is refused if the queue has holds and it releases none
 * of them. Anyone but an admin may release only too_many_voids, void_label and out_of_step.
 * A resume ends those last two only if it has ended no other hold. */
DECLARE_TASK(actions_pause, struct queue_action);
DECLARE_TASK(actions_resume, struct queue_action);

/* Records an action. name is static; job may be NULL. */
void actions_record(struct db *db, const char *name, const char *printer,
                    const struct job_record *job, int number, const char *actor);

#endif
