/* Lists of jobs and labels, newest job first. A page is found in slices, each of which takes little
 * time and memory however much there is to look through. */
#ifndef STORE_QUERY_SEARCH_H
#define STORE_QUERY_SEARCH_H

#include "store/db/work.h"
#include "store/record/labels.h"

/* A place in a list; zeroed for its start. */
struct search_cursor {
    int64_t created;
    int64_t key;
    int64_t number;
};

/* As an answer's "next". */
void search_write_cursor(const struct search_cursor *cursor, struct buf *out);

enum search_progress {
    SEARCH_GOES_ON,
    SEARCH_PAGE_FULL, /* and another row follows */
    SEARCH_LIST_ENDED,
};

/* "" or 0 matches anything. Its owner calls search_forget(). */
struct search {
    /* For jobs. */
    char printer[CONFIG_NAME_SIZE];
    bool by_state;
    enum job_state state;

    /* For labels. */
    int64_t gtin;
    char lot[AI_VALUE_SIZE];
    char date[AI_VALUE_SIZE];     /* YYMMDD, in any of the five date AIs; day 00 is any */
    char claim[CLAIMS_TEXT_SIZE]; /* the identity of one label */
    char serial[AI_VALUE_SIZE];   /* that label's whole AI 21 */
    struct buf terms;             /* of job_write_term(), each with a NUL; its owner frees it */
    int64_t from;
    int64_t to;

    int room;                    /* rows that the page still has room for */
    struct search_cursor looked; /* at everything up to here */
    struct search_cursor last;   /* row found, from which the next page goes on */
    enum search_progress progress;

    /* The slice: jobs, with the labels found if the search is for labels. */
    struct found_job {
        struct job_record job;
        struct label_page labels;
    } * jobs;
    size_t job_count;
};

/* Tasks on a struct search that holds no slice: each finds the next, which may be empty. */
DECLARE_TASK(search_jobs, struct search);
DECLARE_TASK(search_labels, struct search);

void search_forget(struct search *search);

#endif
