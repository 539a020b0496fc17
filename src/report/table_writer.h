/* Writes the rows of an export as JSON, CSV or XLSX. A book is the whole answer, and a sheet is one
 * table in it. Private to src/report. */
#ifndef REPORT_TABLE_WRITER_H
#define REPORT_TABLE_WRITER_H

#include <cjson/cJSON.h>

#include "report/export.h"
#include "report/xlsx.h"

struct book {
    struct selection *selection;
    struct db *db;
    struct xlsx *xlsx;
};

struct sheet {
    struct book *book;
    const struct column *columns;
    size_t column_count;
    int64_t rows;
    struct xlsx_table *table;
};

/* Starts the answer. Also resolves the filter's pallet, and lists similar lots. */
void table_writer_open(struct book *book, struct db *db, struct selection *selection);

/* Only XLSX takes several sheets. title must be static; in lower case, it names the JSON array. */
void table_writer_add_sheet(struct sheet *sheet, struct book *book, const char *title,
                            const struct column *columns, size_t count);

/* cells has a text for each column. Returns false once the export has failed. */
bool table_writer_add_row(struct sheet *sheet, const char *const *cells);

/* Ends the answer, and frees rest, whose members only JSON gets. Do not read the store after it. */
void table_writer_close(struct book *book, cJSON *rest);

#endif
