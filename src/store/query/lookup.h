/* One job, looked up for a request. Tasks that change a job give their result in a lookup too. */
#ifndef STORE_QUERY_LOOKUP_H
#define STORE_QUERY_LOOKUP_H

#include "store/db/work.h"
#include "store/query/stored_plan.h"
#include "store/record/actions.h"

enum verdict {
    VERDICT_DONE,
    VERDICT_REPEATED, /* the request has been carried out before */
    /* With these there is an error, and nothing has changed. */
    VERDICT_INVALID,
    VERDICT_NOT_FOUND,
    VERDICT_CONFLICT,
    VERDICT_QUEUE_FULL,
    VERDICT_FORBIDDEN,
};

/* Its owner calls lookup_forget(). */
struct lookup {
    /* The question. Its pointers are borrowed. */
    const char *id; /* finds the job, until job.key is set */
    int only_label; /* the number of the one label to read, or 0 for the first page of them */
    bool is_drawn;  /* whether the job's layout is read too, for lookup_plan() */
    struct site *site;
    struct errors *errors;

    /* The answer. */
    enum verdict verdict;
    int resulting_label; /* the number of the label that an action has made or changed */
    struct job_record job;
    struct label_page labels;
    struct action_list actions;
    struct buf layout;
    struct plan *plan; /* a new job's, or the last that lookup_plan() has made; else NULL */
};

/* Frees what has been read. The job keeps its key, so that it can be read again. */
void lookup_forget(struct lookup *lookup);

/* Reads the job afresh, with its labels and actions. */
DECLARE_TASK(lookup_job, struct lookup);

/* lookup_job(), but the lookup keeps what it has if the store fails. */
DECLARE_TASK(lookup_again, struct lookup);

/* Reads the job's row alone. */
DECLARE_TASK(lookup_head, struct lookup);

/* Replaces the labels with their next page. */
DECLARE_TASK(lookup_next_page, struct lookup);

/* For other tasks. Each returns false, with the verdict and an error, if there is none. */
bool lookup_find_job(struct db *db, struct lookup *lookup);
bool lookup_find_label(struct db *db, struct lookup *lookup, int number,
                       struct label_record *label);

/* Returns a plan that draws that label of the job. It needs no store, so any thread may call it. */
const struct plan *lookup_plan(struct lookup *lookup, const struct label_record *label);

#endif
