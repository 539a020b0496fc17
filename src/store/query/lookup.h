/* One job, looked up for a request. Tasks that change a job give their result in a lookup too. */
#ifndef STORE_QUERY_LOOKUP_H
#define STORE_QUERY_LOOKUP_H

#include "store/db/work.h"
#include "store/query/stored_plan.h"
#include "store/record/actions.h"

enum verdict {
    VERDICT_DONE,
    VERDICT_REPEATED, /* the request has been carried out before */
    /* With each verdict below there is an error, and nothing has changed. */
    VERDICT_INVALID,
    VERDICT_NOT_FOUND,
    VERDICT_CONFLICT,
    VERDICT_QUEUE_FULL,
    VERDICT_FORBIDDEN,
};

/* A request to read one job, and its result. Free it with lookup_forget(). */
struct lookup {
    /* Set by the caller. The pointers are borrowed. */
    const char *id; /* the job's id; ignored once job.key is set */
    int only_label; /* the number of the one label to read, or 0 for the first page of them */
    bool is_drawn;  /* whether to read `layout` too, so that labels can be drawn */
    struct site *site;
    struct errors *errors;

    /* Set by the task. */
    enum verdict verdict;
    int resulting_label; /* the number of the label that an action has made or changed */
    struct job_record job;
    struct label_page labels;
    struct action_list actions;
    struct buf layout;
    struct plan *plan; /* a new job's plan, or the last from lookup_plan(); or NULL */
};

/* Frees what the lookup has read. job.key stays set, so that the job can be read again. */
void lookup_forget(struct lookup *lookup);

/* Reads the job afresh, with its labels and actions. */
DECLARE_TASK(lookup_job, struct lookup);

/* Like lookup_job(), but the lookup keeps its earlier result if the store fails. */
DECLARE_TASK(lookup_again, struct lookup);

/* Reads the job's row, without its labels and actions. */
DECLARE_TASK(lookup_job_row, struct lookup);

/* Replaces lookup->labels with the next page of the job's labels. */
DECLARE_TASK(lookup_next_page, struct lookup);

/* Read the job, or one of its labels. If it is missing, return false with a verdict and error. */
bool lookup_find_job(struct db *db, struct lookup *lookup);
bool lookup_find_label(struct db *db, struct lookup *lookup, int number,
                       struct label_record *label);

/* Returns a plan for drawing the label; the lookup frees it. Any thread may call this. */
const struct plan *lookup_plan(struct lookup *lookup, const struct label_record *label);

#endif
