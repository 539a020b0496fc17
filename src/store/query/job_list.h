/* The list of jobs, newest first. */
#ifndef STORE_QUERY_JOB_LIST_H
#define STORE_QUERY_JOB_LIST_H

#include "store/query/paging.h"

struct job_list {
    char printer[CONFIG_NAME_SIZE]; /* "" for any */
    bool by_state;
    enum job_state state;
    struct list_page page;
};

/* A task on a struct job_list: reads the page's next slice, which may be empty. */
void job_list_read_slice(struct db *db, void *data);

#endif
