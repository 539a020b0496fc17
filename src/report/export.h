/* What all reports share. Each is a report of the store (see store.h), on a struct that starts with
 * one of these. */
#ifndef REPORT_EXPORT_H
#define REPORT_EXPORT_H

#include "report/spool.h"
#include "store/query/cases.h"

enum export_format {
    EXPORT_JSON,
    EXPORT_CSV,
    EXPORT_XLSX,
};

/* Its owner frees the spool, the errors and the lots. */
struct export
{
    enum export_format format;
    const struct config *config;
    struct spool spool;
    /* These two are set before anything is written. */
    struct errors errors;    /* why the body cannot be read */
    struct buf similar_lots; /* as cases_list_similar_lots() has them */
};

/* An export of the cases that a filter finds. Its owner also frees the marks and the warnings. */
struct selection {
    struct export export;
    struct case_filter filter;
    struct errors warnings; /* about how the filter was read */
};

#endif
