/* The cases that a filter finds, as a table: a row for each case, or totals by group. */
#ifndef REPORT_CASE_TABLES_H
#define REPORT_CASE_TABLES_H

#include "report/export.h"

enum {
    TOTALS_PARTS_MAX = 8
};

/* The columns that totals are grouped by. */
struct grouping {
    size_t count;
    struct grouping_part {
        const struct column *kind;
        char name[sizeof "meta." + JOB_NAME_SIZE];
    } parts[TOTALS_PARTS_MAX];
};

/* Parses a list such as "day, lot" into grouping. A bad name is an error in the field "by". */
void case_tables_read_grouping(const char *list, struct grouping *grouping, struct errors *errors);

struct totals_export {
    struct selection selection;
    struct grouping grouping;
};

/* A report task: writes the totals that a struct totals_export asks for. */
void case_tables_write_totals(struct db *db, void *data);

struct case_list {
    struct selection selection;
    /* Only JSON is paged; a CSV or XLSX file has every case. */
    int limit;
    struct list_cursor after;
};

/* A report task: writes the cases that a struct case_list asks for. */
void case_tables_write_list(struct db *db, void *data);

#endif
