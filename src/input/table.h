/* CSV as Excel and ERPs save it, read row by row with libcsv. */
#ifndef INPUT_TABLE_H
#define INPUT_TABLE_H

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
    int line; /* on which it starts */
    size_t count;
    struct buf text; /* its cells, each with a NUL */
    size_t starts[TABLE_COLUMNS_MAX + 1];
};

struct table {
    char delimiter;
    struct table_row header; /* in lower case, with _ for a space */
    int stray_line;          /* of a row above that which looks like no title, or 0 */
    struct table_row row;
    const char *flaw; /* static: why the row cannot be read, or NULL */

    /* table.c's own. */
    const char *top; /* behind the header */
    int top_line;
    const char *rest;
    int line;
    bool is_row_whole;
    struct csv_parser parser;
};

/* utf8_convert(), which adds to cause what the text is instead: such as a workbook. */
bool table_convert(struct buf *text, struct buf *cause);

bool table_is_workbook(const struct buf *text);

/* Finds the delimiter and the header: the row near the top with the most names that is_name knows.
 * NULL if there is none. The text is UTF-8, and must outlive the table. */
struct table *table_open(const char *text, bool (*is_name)(const char *));
void table_free(struct table *table);

/* Steps to the next row that is neither empty nor the header again; false after the last. */
bool table_next(struct table *table);

/* Whether the row at hand ends the text in the middle. */
bool table_is_cut_off(const struct table *table);

/* Goes back to before the first. */
void table_rewind(struct table *table);

/* Trimmed; "" beyond the row's end. The caller may shorten it in place. */
char *table_cell(struct table_row *row, size_t column);

#endif
