/* Lists of jobs and labels, newest job first, a page at a time. */
#ifndef STORE_SEARCH_H
#define STORE_SEARCH_H

#include "store/records.h"

/* The last row of a page; zeroed for the first page. */
struct search_cursor {
    int64_t created;
    int64_t key;
    int64_t number;
};

/* Gets each row in turn: a job, with just the label found if the search is for labels. */
typedef void search_visitor(const struct job_record *job, void *context);

/* "" or 0 matches anything. */
struct search {
    struct site *site;
    int limit;
    struct search_cursor cursor; /* moves to the last row visited */
    search_visitor *visit;
    void *context;

    /* For jobs. */
    char printer[CONFIG_NAME_SIZE];
    bool by_state;
    enum job_state state;

    /* For labels. */
    int64_t gtin;
    char lot[AI_VALUE_SIZE];
    char date[AI_VALUE_SIZE];   /* YYMMDD, in any of the job's five date AIs */
    char claim[TAG_CLAIM_SIZE]; /* the identity of one label */
    char serial[AI_VALUE_SIZE]; /* that label's whole serial */
    int64_t from;
    int64_t to;
};

/* Each returns whether another page follows. */
bool search_jobs(struct db *db, struct search *search);
bool search_labels(struct db *db, struct search *search);

#endif
