/* Tables as a workbook for people, by libxlsxwriter. Rows go to temporary files as they come. */
#ifndef REPORT_XLSX_H
#define REPORT_XLSX_H

#include "report/spool.h"

enum cell_kind {
    CELL_TEXT,
    CELL_OBJECT, /* JSON */
    CELL_COUNT,
    CELL_WEIGHT, /* 41.20 */
    CELL_DATE,   /* YYYY-MM-DD or YYYY-MM */
    CELL_TIME,   /* as clock_format_local() has it */
};

struct column {
    const char *name;
    enum cell_kind kind;
    int width; /* in characters, for a spreadsheet */
};

enum {
    XLSX_ROWS = 1048575 /* that a sheet holds below its header */
};

struct xlsx;
struct xlsx_table;

/* A failure here or later fails the spool, and makes the other functions do nothing. */
struct xlsx *xlsx_open(struct spool *spool, int rows_per_sheet);

/* Its first sheet has that name. Further ones are numbered, and follow all others. The table is the
 * workbook's, and borrows the name and the columns. */
struct xlsx_table *xlsx_add_table(struct xlsx *book, const char *name, const struct column *columns,
                                  size_t count);

/* A text too long for a cell is cut there, with a note, and stands whole on a further sheet. */
void xlsx_add_row(struct xlsx_table *table, const char *const *cells);

/* Frees the workbook, after writing it to the spool if it is_wanted. */
void xlsx_close(struct xlsx *book, bool is_wanted);

#endif
