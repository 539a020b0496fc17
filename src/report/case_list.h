/* A row for each case: a page of JSON, or all of them as a file. */
#ifndef REPORT_CASE_LIST_H
#define REPORT_CASE_LIST_H

#include "report/export.h"

struct case_list {
    struct selection selection;
    /* For JSON. */
    int limit;
    struct list_cursor after;
};

/* A report on a struct case_list. */
void case_list_write(struct db *db, void *data);

#endif
