/* A row for each case: a page of JSON, or all of them as a file. */
#ifndef REPORT_CASE_LIST_H
#define REPORT_CASE_LIST_H

#include "report/export.h"
#include "store/db/work.h"

struct case_list {
    struct selection selection;
    /* For JSON. */
    int limit;
    struct search_cursor after;
};

DECLARE_TASK(case_list_write, struct case_list);

#endif
