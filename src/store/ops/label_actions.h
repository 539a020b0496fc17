/* What operators do to jobs and queues. Each action that changes something is recorded with the
 * name of the token that asked. One that is refused leaves an error and changes nothing. */
#ifndef STORE_OPS_LABEL_ACTIONS_H
#define STORE_OPS_LABEL_ACTIONS_H

#include "store/db/work.h"
#include "store/query/lookup.h"

/* Its owner calls label_actions_forget(). */
struct label_action {
    struct lookup *lookup; /* names the job, and gets it as it is afterwards */
    const char *actor;
    int number; /* of the label */
    enum resolution resolution;
    /* For a new label. */
    const struct printer_config *printer; /* of the lookup's site; NULL for the job's */
    bool same_identity;
    bool box_to_come; /* the operator says that the label's box has yet to reach the printer */

    /* Set by label_actions_plan(). */
    struct job_record planned_job;
    struct plan *plan;
};

void label_actions_forget(struct label_action *action);

/* The preparing task of the three actions that may make a label: resolve, reprint and copy. */
DECLARE_TASK(label_actions_plan, struct label_action);

/* Resolving or discarding a label again in the same way is no error.
 * A lookup that is to be drawn gets the new label of a reprint or a copy alone. */
DECLARE_TASK(label_actions_cancel, const struct label_action);
DECLARE_TASK(label_actions_resolve, const struct label_action);
DECLARE_TASK(label_actions_reprint, const struct label_action);
DECLARE_TASK(label_actions_copy, const struct label_action);
DECLARE_TASK(label_actions_discard, const struct label_action);
DECLARE_TASK(label_actions_dismiss,
             const struct label_action); /* from the list of unlabelled boxes */

#endif
