/* A table's columns as fields of a job: what spreadsheets do to their names and their cells. */
#ifndef INPUT_COLUMNS_H
#define INPUT_COLUMNS_H

#include "base/errors.h"
#include "input/table.h"

/* The place of the first column of that name, or -1. */
int columns_find(struct table *table, const char *name);

/* For a name that is no field's: what it is likely to be a mistake for, which is mostly a field
 * that has no column of its own; else NULL. */
const char *columns_find_mistaken(struct table *table, const char *name);

/* A cell of the present row, without what a spreadsheet has wrapped it in. NULL, with an error in
 * the column's name, if a spreadsheet has ruined it. */
const char *columns_take_cell(struct table *table, size_t column, struct errors *errors);

#endif
