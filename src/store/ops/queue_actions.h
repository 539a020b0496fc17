/* What operators do to a printer's queue: pause it, resume it, and move it to a standby. */
#ifndef STORE_OPS_QUEUE_ACTIONS_H
#define STORE_OPS_QUEUE_ACTIONS_H

#include "store/db/work.h"
#include "store/query/lookup.h"
#include "store/query/printer_overview.h"

struct queue_action {
    struct overview overview; /* names the printer, and gets its queue as it is afterwards */
    const char *actor;
    bool releases_any_hold;
    struct errors *errors;
    enum verdict verdict;
};

/* Pause and resume a queue. A resume that releases none of the queue's holds is refused. Without
 * releases_any_hold, it releases only too_many_voids, void_label and out_of_step, and a refusal is
 * VERDICT_FORBIDDEN, whose error the caller adds. The last two each need a resume of their own. */
DECLARE_TASK(queue_actions_pause, struct queue_action);
DECLARE_TASK(queue_actions_resume, struct queue_action);

/* A request to move the labels queued for one printer to a standby: all, in order, or none. */
struct move {
    struct queue_action *action; /* names the printer that the labels leave */
    struct site *site;
    const struct printer_config *to; /* the standby, in site's config */
    int moved;
    int64_t checked_job; /* the standby can print the jobs up to this key */
    int checks;
};

/* The preparing task of a move: checks that the standby can print each job not yet checked. */
DECLARE_TASK(queue_actions_check_move, struct move);

DECLARE_TASK(queue_actions_move, struct move);

#endif
