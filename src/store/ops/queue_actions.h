/* What operators do to a printer's queue: pause it, resume it, and move it to a standby. */
#ifndef STORE_OPS_QUEUE_ACTIONS_H
#define STORE_OPS_QUEUE_ACTIONS_H

#include "store/db/work.h"
#include "store/query/lookup.h"
#include "store/query/overview.h"

struct queue_action {
    struct overview overview; /* names the printer, and gets its queue as it is afterwards */
    const char *actor;
    bool releases_any_hold;
    struct errors *errors;
    enum verdict verdict;
};

/* A resume is refused if the queue has holds and it releases none
 * of them. Without releases_any_hold it releases only too_many_voids, void_label and out_of_step,
 * and is refused as VERDICT_FORBIDDEN, to which the caller adds the error.
 * A resume ends those last two only if it has ended no other hold. */
DECLARE_TASK(queue_actions_pause, struct queue_action);
DECLARE_TASK(queue_actions_resume, struct queue_action);

/* Sends the labels that wait for one printer to a standby: all of them, in order, or none. */
struct move {
    struct queue_action *action; /* names the printer that they leave */
    struct site *site;
    const struct printer_config *to; /* of that site */
    int moved;
    int64_t checked_job; /* the standby can print the jobs up to this key */
    int checks;
};

/* The preparing task of a move: checks that the standby can print each job not yet checked. */
DECLARE_TASK(queue_actions_check_move, struct move);

DECLARE_TASK(queue_actions_move, struct move);

#endif
