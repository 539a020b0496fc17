/* The products of a CSV file, each a row of defaults for jobs. A loaded catalogue never changes, so
 * threads may share it. A zeroed struct is an empty one. */
#ifndef INPUT_CATALOGUE_H
#define INPUT_CATALOGUE_H

#include <cjson/cJSON.h>

#include "base/buf.h"
#include "base/errors.h"

struct product {
    uint32_t start; /* of its cells */
    int line;
};

struct catalogue_column {
    char *name;
    size_t place; /* in the file, from 0 */
};

struct catalogue {
    const char *path; /* borrowed */
    int header_line;
    struct catalogue_column *columns; /* those that name a field; the first is sku */
    size_t column_count;
    struct buf cells;         /* of those columns, each with a NUL */
    struct product *products; /* in the order of their SKUs */
    size_t count;
    struct errors remarks; /* about what is not wrong, but worth a look */
};

/* Each error has its line. What the values mean is not looked at. Call catalogue_free() whatever
 * the result. */
void catalogue_load(const char *path, struct catalogue *catalogue, struct errors *errors);

/* The same for a text that has been read, which is converted in place. */
void catalogue_parse(const char *path, struct buf *text, struct catalogue *catalogue,
                     struct errors *errors);

void catalogue_free(struct catalogue *catalogue);

const char *catalogue_sku(const struct catalogue *catalogue, const struct product *product);

/* The place of the first product whose SKU is not before that one. */
size_t catalogue_place(const struct catalogue *catalogue, const char *sku);

/* NULL, with an error, if there is none. */
const struct product *catalogue_find(const struct catalogue *catalogue, const char *sku,
                                     struct errors *errors);

/* A new object of its cells that are not empty, under their columns' names. */
cJSON *catalogue_row(const struct catalogue *catalogue, const struct product *product);

/* Adds an error about a product's value of that field, with its line and any column. */
void catalogue_add_error(const struct catalogue *catalogue, int line, const char *sku,
                         const char *field, const char *message, struct errors *errors);

#endif
