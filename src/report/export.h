/* The state that all exports share. An export is a task for store_report(), whose argument starts
 * with a struct export. */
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

#endif
