/* One job, looked up for a request. Tasks that change a job report through one of these too. */
#ifndef STORE_QUERY_LOOKUP_H
#define STORE_QUERY_LOOKUP_H

#include "store/db/work.h"
#include "store/record/records.h"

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

/* It owns the record, and borrows the rest. */
struct lookup {
    const char *id; /* finds the job, until the record has its key */
    int only_label; /* the one to read, or 0 for the first page of them */
    bool is_drawn;  /* whether the job needs its plan */
    struct site *site;
    struct errors *errors;
    enum verdict verdict;
    int resulting_label; /* the number of the label that an action has made or changed */
    struct job_record job;
};

/* Reads the job afresh, with its labels. */
DECLARE_TASK(lookup_job, struct lookup);

/* The same for a lookup that has its job, which stays as it is if the store fails. */
DECLARE_TASK(lookup_again, struct lookup);

/* Reads the job without its labels. */
DECLARE_TASK(lookup_head, struct lookup);

/* Puts the next page of labels in place of those that it has. */
DECLARE_TASK(lookup_next_page, struct job_record);

/* For other tasks: the job without its labels, and then one label. Each sets the verdict if there
 * is none. */
bool lookup_find_job(struct db *db, struct lookup *lookup);
struct label_record *lookup_find_label(struct db *db, struct lookup *lookup, int number);

#endif
