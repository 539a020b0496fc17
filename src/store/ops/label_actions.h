/* What operators do to jobs and queues. Each action that changes something is recorded with the
 * name of the token that asked. One that is refused leaves an error and changes nothing. */
#ifndef STORE_OPS_LABEL_ACTIONS_H
#define STORE_OPS_LABEL_ACTIONS_H

#include "store/db/work.h"
#include "store/query/lookup.h"

struct label_action {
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
DECLARE_TASK(label_actions_cancel, const struct label_action);
DECLARE_TASK(label_actions_resolve, const struct label_action);
DECLARE_TASK(label_actions_reprint, const struct label_action);
DECLARE_TASK(label_actions_copy, const struct label_action);
DECLARE_TASK(label_actions_discard, const struct label_action);
DECLARE_TASK(label_actions_dismiss,
             const struct label_action); /* from the list of unlabelled boxes */

/* Records an action. name is static; job may be NULL. */
void actions_record(struct db *db, const char *name, const char *printer,
                    const struct job_record *job, int number, const char *actor);

#endif
