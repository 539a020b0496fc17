/* The exports of cases and inventories: the state that they share, and the request and task of
 * each. An export is a task for store_report(), whose argument starts with a struct export. */
#ifndef REPORT_EXPORT_H
#define REPORT_EXPORT_H

#include "report/spool.h"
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

/* A report task: writes the EPCIS document for a struct selection. */
void epcis_write(struct db *db, void *data);

/* A request for an inventory. The route frees body. */
struct inventory {
    struct export export;
    struct buf body;          /* a list of tags */
    struct gs1_data recalled; /* a GTIN, a lot, both or neither */
    int expires_before;       /* YYYYMMDD, or 0 */
};

/* A report task: writes the answer for a struct inventory. */
void inventory_write(struct db *db, void *data);

#endif
