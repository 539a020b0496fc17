/* Writes tables as an Excel workbook, with libxlsxwriter. Rows go to temporary files as they come.
 * Private to src/report. */
#ifndef REPORT_XLSX_H
#define REPORT_XLSX_H

#include "report/spool.h"

/* What a column holds. Every cell is passed as text, and "" is an empty cell. */
enum cell_kind {
    CELL_TEXT,
    CELL_OBJECT, /* JSON */
    CELL_COUNT,
    CELL_WEIGHT, /* 41.20 */
    CELL_DATE,   /* YYYY-MM-DD or YYYY-MM */
    CELL_TIME,   /* as written by clock_format_local() */
};

struct column {
    const char *name;
    enum cell_kind kind;
    int width; /* in characters, for a spreadsheet */
};

enum {
    XLSX_ROWS = 1048575 /* rows that fit on a sheet, below its header */
};

struct xlsx;
struct xlsx_table;

/* Any failure in this module is recorded in the spool, and makes later calls do nothing. */
struct xlsx *xlsx_open(struct spool *spool, int rows_per_sheet);

/* The table's first sheet gets name; rows that overflow go to numbered sheets at the workbook's
 * end. The workbook owns the table, which borrows name and columns. */
struct xlsx_table *xlsx_add_table(struct xlsx *book, const char *name, const struct column *columns,
                                  size_t count);

/* A text too long for a cell is cut there, with a note, and stands whole on a further sheet. */
void xlsx_add_row(struct xlsx_table *table, const char *const *cells);

/* Writes the workbook to the spool if is_wanted is true, and frees it either way. */
void xlsx_close(struct xlsx *book, bool is_wanted);

#endif
