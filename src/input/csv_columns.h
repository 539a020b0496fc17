/* The columns of a CSV table as job fields: finds misnamed columns, and undoes what spreadsheets do
 * to cells. Private to src/input. */
#ifndef INPUT_CSV_COLUMNS_H
#define INPUT_CSV_COLUMNS_H

#include "base/errors.h"
#include "input/csv_table.h"

/* Returns the index of the first column of that name, or -1. */
int columns_find(struct table *table, const char *name);

/* For a column that names no field, returns what was probably meant, or NULL. That is usually the
 * name of a field that has no column of its own. */
const char *columns_find_mistaken(struct table *table, const char *name);

/* Returns a cell of the current row, with ="0047" unwrapped to 0047. Returns NULL, and adds an
 * error under the column's name, if a spreadsheet has destroyed the value. */
const char *columns_take_cell(struct table *table, size_t column, struct errors *errors);

#endif
