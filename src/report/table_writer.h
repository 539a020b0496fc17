/* A selection's rows, as JSON, CSV or XLSX. */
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

/* Also settles the filter, and looks for similar lots. */
void table_writer_open(struct book *book, struct db *db, struct selection *selection);

/* Only a workbook takes more than one. The title is static; in lower case it is the JSON's member.
 */
void table_writer_add_sheet(struct sheet *sheet, struct book *book, const char *title,
                            const struct column *columns, size_t count);

/* False once the export has failed. */
bool table_writer_add_row(struct sheet *sheet, const char *const *cells);

/* Takes over the further members for JSON. Nothing of the store may be read afterwards. */
void table_writer_close(struct book *book, cJSON *rest);

#endif
