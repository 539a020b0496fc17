/* Finds ZPL fields that would print over a barcode or its quiet zone. */
#ifndef LAYOUT_OVERPRINT_H
#define LAYOUT_OVERPRINT_H

#include "picture/canvas.h"

struct overprint_area {
    struct rect area; /* a symbol with its quiet zones, in dots on the label */
    size_t place;     /* the offset in the ZPL at which the symbol is drawn */
    int line;         /* the symbol's line in the template */
    /* The members from here on are results, which overprint_find() sets. */
    char field[24]; /* such as "^FO10,20": the last field that overlaps `area`; or "" */
    bool is_erased; /* a white field is drawn over the area after the symbol */
    struct canvas ink;
};

/* The areas that must stay clear. Start with a zeroed struct, and call overprint_free(). */
struct overprint {
    struct overprint_area *areas;
    size_t count;
};

void overprint_add_area(struct overprint *cover, struct rect area, size_t place, int line);

/* Returns the first of the areas that `zpl`, a label's ZPL less its symbols, prints on; or NULL.
 * Black that is painted white again before the symbol is drawn does not count. */
const struct overprint_area *overprint_find(struct overprint *cover, const char *zpl, int dpi);

void overprint_free(struct overprint *cover);

#endif
