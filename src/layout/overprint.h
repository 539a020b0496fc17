/* Finds ZPL that draws into areas which must stay clear. */
#ifndef LAYOUT_OVERPRINT_H
#define LAYOUT_OVERPRINT_H

#include "picture/canvas.h"

struct overprint_area {
    struct rect area; /* in dots on the label */
    size_t place;     /* in the ZPL, where its symbol is drawn */
    int line;         /* of that symbol */
    /* Set by overprint_find(). */
    char field[24]; /* the start of the last field to reach into it, or "" */
    bool is_erased; /* by white that follows the symbol */
    struct canvas ink;
};

/* Start with a zeroed one, and call overprint_free(). */
struct overprint {
    struct overprint_area *areas;
    size_t count;
};

void overprint_add_area(struct overprint *cover, struct rect area, size_t place, int line);

/* The ZPL holds no symbols. Gives the first area that it spoils, or NULL. Black that is painted
 * white again, before the symbol, spoils none. */
const struct overprint_area *overprint_find(struct overprint *cover, const char *zpl, int dpi);

void overprint_free(struct overprint *cover);

#endif
