/* The exports of cases and inventories: the state that they share, and the request and task of
 * each. An export is a task for store_report(), whose argument starts with a struct export. */
#ifndef REPORT_EXPORT_H
#define REPORT_EXPORT_H

#include "report/spool.h"
#include "store/db/work.h"
#include "store/query/cases.h"

enum export_format {
    EXPORT_JSON,
    EXPORT_CSV,
    EXPORT_XLSX,
};

/* api/download.c frees spool, errors and similar_lots. */
struct export
{
    enum export_format format;
    const struct config *config;
    struct spool spool;
    /* A task sets the two members below before it writes, since the HTTP headers need them. */
    struct errors errors;    /* why the request's body cannot be read */
    struct buf similar_lots; /* filled by cases_list_similar_lots() */
};

/* An export of the cases that a filter finds. The route frees filter.terms and warnings. */
struct selection {
    struct export export;
    struct case_filter filter;
    struct errors warnings; /* about the parameters, or why no case was found */
};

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

/* Writes the totals that a struct totals_export asks for. */
DECLARE_TASK(case_tables_write_totals, struct totals_export);

struct case_list {
    struct selection selection;
    /* Only JSON is paged; a CSV or XLSX file has every case. */
    int limit;
    struct list_cursor after;
};

/* Writes the cases that a struct case_list asks for. */
DECLARE_TASK(case_tables_write_list, struct case_list);

/* Writes the EPCIS document for a struct selection. */
DECLARE_TASK(epcis_write, struct selection);

/* A request for an inventory. The route frees body. */
struct inventory {
    struct export export;
    struct buf body;          /* a list of tags */
    struct gs1_data recalled; /* a GTIN, a lot, both or neither */
    int expires_before;       /* YYYYMMDD, or 0 */
};

/* Writes the answer for a struct inventory. */
DECLARE_TASK(inventory_write, struct inventory);

#endif
