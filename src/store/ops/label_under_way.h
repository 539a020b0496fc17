/* The structs that the store and a printer's sender exchange about the label being printed. */
#ifndef STORE_OPS_LABEL_UNDER_WAY_H
#define STORE_OPS_LABEL_UNDER_WAY_H

#include "store/query/stored_plan.h"

/* Where the box that a label is meant for is, at the time that the label ends. */
enum box_state {
    BOX_NONE,    /* the printer is no applicator */
    BOX_TO_COME, /* the applicator has had no start signal for the label */
    BOX_GONE,
    BOX_UNSURE,
};

/* The result of sending a label, or what is known of it so far. */
struct outcome {
    enum label_state state; /* verified, sent, void or unknown; or queued if no byte was sent */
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

/* One label on its way to a printer. Free it with dispatch_forget(). */
struct dispatch {
    struct site *site;
    const struct printer_config *printer; /* NULL if the config no longer has the printer */
    struct job_record job;                /* job.key is 0 while there is no label */
    struct label_record label;
    struct plan *plan;
    int64_t time_left; /* ms until the label expires, or INT64_MAX */
    char attempt[OUTCOME_ATTEMPT_SIZE];
    struct outcome outcome;
};

static inline void dispatch_forget(struct dispatch *dispatch)
{
    planner_free(dispatch->plan);
    dispatch->plan = NULL;
    jobs_free(&dispatch->job);
}

#endif
