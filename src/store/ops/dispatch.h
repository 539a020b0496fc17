/* What the store and a printer's sender tell each other about the label under way. */
#ifndef STORE_OPS_DISPATCH_H
#define STORE_OPS_DISPATCH_H

#include "store/query/stored_plan.h"

/* Where a label's box is when the label ends. */
enum box_state {
    BOX_NONE,    /* the printer is no applicator */
    BOX_TO_COME, /* the label took no start signal */
    BOX_GONE,
    BOX_UNSURE,
};

/* How a label that was sending stands. */
struct outcome {
    enum label_state state; /* at its end verified, sent, void or unknown; queued if no byte left */
    enum label_reason reason;
    int flags;
    enum box_state box;
    char tid[LABELS_TID_SIZE];
    char read_back[LABELS_READ_BACK_SIZE];
};

enum {
    OUTCOME_ATTEMPT_SIZE = 17,
    OUTCOME_LIST_MAX = 32,
};

struct label_keys {
    struct label_key items[OUTCOME_LIST_MAX];
    size_t count;
};

/* One label on its way to a printer. Its owner calls dispatch_forget(). */
struct dispatch {
    struct site *site;
    const struct printer_config *printer; /* NULL for one that the config no longer has */
    struct job_record job;                /* its key is 0 while there is no label */
    struct label_record label;
    struct plan *plan;
    int64_t time_left; /* ms until it is no longer wanted, or INT64_MAX */
    char attempt[OUTCOME_ATTEMPT_SIZE];
    struct outcome outcome; /* while it is under way, what is known so far */
};

static inline void dispatch_forget(struct dispatch *dispatch)
{
    planner_free(dispatch->plan);
    dispatch->plan = NULL;
    jobs_free(&dispatch->job);
}

#endif
