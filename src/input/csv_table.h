/* Reads CSV as Excel and ERPs save it, row by row, with libcsv. Private to src/input. */
#ifndef INPUT_CSV_TABLE_H
#define INPUT_CSV_TABLE_H

#include <csv.h>
#include <stdbool.h>

#include "base/buf.h"

enum {
    TABLE_COLUMNS_MAX = 1024
};

#define TABLE_STRAY_ROW                                                                            \
    "it stands above the header, and looks like data or like another header; keep one table in a " \
    "file, with its header on top"

struct table_row {
    int line; /* the line of the file on which the row starts */
    size_t count;
    struct buf text; /* the cells, each ended by a NUL */
    size_t starts[TABLE_COLUMNS_MAX + 1];
};

struct table {
    char delimiter;
    struct table_row header; /* the columns' names, in lower case, with _ for a space */
    int stray_line;          /* the line of a data row or second header above the header; else 0 */
    struct table_row row;
    const char *flaw; /* why the current row cannot be read (a static string), or NULL */

    /* Only csv_table.c uses the members below. */
    const char *top; /* the text that follows the header */
    int top_line;
    const char *rest;
    int line;
    bool is_row_whole;
    struct csv_parser parser;
};

/* Converts `text` to UTF-8 in place. If it cannot, returns false and says in `cause` what it is. */
bool table_convert(struct buf *text, struct buf *cause);

bool table_is_workbook(const struct buf *text);

/* Finds the delimiter and the header: the row near the top in which `is_name` accepts most cells.
 * Returns NULL if there is no header. `text` is UTF-8, and must outlive the table. */
struct table *table_open(const char *text, bool (*is_name)(const char *));
void table_free(struct table *table);

/* Steps to the next row that is neither empty nor a repeated header. Returns false at the end. */
bool table_next(struct table *table);

/* Whether the file seems truncated: the current row is last, lacks cells, and has no line end. */
bool table_is_cut_off(const struct table *table);

/* Goes back, so that table_next() reads the first row below the header. */
void table_rewind(struct table *table);

/* Returns a trimmed cell, or "" beyond the row's end. The caller may shorten it in place. */
char *table_cell(struct table_row *row, size_t column);

#endif
