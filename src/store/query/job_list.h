/* The list of jobs, newest first. */
#ifndef STORE_QUERY_JOB_LIST_H
#define STORE_QUERY_JOB_LIST_H

#include "store/db/work.h"
#include "store/query/paging.h"

struct job_list {
    char printer[CONFIG_NAME_SIZE]; /* list only this printer's jobs; "" for all */
    bool by_state;
    enum job_state state;
    struct list_page page;
};

/* Reads the next slice of list->page. A slice may find no job, though the list goes on. */
DECLARE_TASK(job_list_read_slice, struct job_list);

#endif
