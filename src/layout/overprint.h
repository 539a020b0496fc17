/* Finds ZPL fields that would print over a barcode or its quiet zone. */
#ifndef LAYOUT_OVERPRINT_H
#define LAYOUT_OVERPRINT_H

#include "picture/canvas.h"

struct overprint_area {
    struct rect area; /* a symbol with its quiet zones, in dots on the label */
    size_t place;     /* the offset in the ZPL at which the symbol is drawn */
    int line;         /* the symbol's line in the template */
    /* overprint_find() sets field, is_erased and ink. */
    char field[24]; /* the first command of the last field to reach into the area, or "" */
    bool is_erased; /* a white field is drawn over the area after the symbol */
    struct canvas ink;
};

/* The areas that must stay clear. Start with a zeroed struct, and call overprint_free(). */
struct overprint {
    struct overprint_area *areas;
    size_t count;
};

void overprint_add_area(struct overprint *cover, struct rect area, size_t place, int line);

/* Returns the first area that the ZPL, which must hold no symbols, prints on; or NULL. Black that
 * is painted white again before the symbol is drawn does not count. */
const struct overprint_area *overprint_find(struct overprint *cover, const char *zpl, int dpi);

void overprint_free(struct overprint *cover);

#endif
