/* Finds ZPL that draws into areas which must stay clear. */
#ifndef LAYOUT_COVER_H
#define LAYOUT_COVER_H

#include "picture/canvas.h"

struct cover_area {
    struct rect area; /* in dots on the label */
    size_t place;     /* in the ZPL, where its symbol is drawn */
    int line;         /* of that symbol */
    /* Set by cover_find(). */
    char field[24]; /* the start of the last field to reach into it, or "" */
    bool is_erased; /* by white that follows the symbol */
    struct canvas ink;
};

/* Start with a zeroed one, and call cover_free(). */
struct cover {
    struct cover_area *areas;
    size_t count;
};

void cover_add(struct cover *cover, struct rect area, size_t place, int line);

/* The ZPL holds no symbols. Gives the first area that it spoils, or NULL. Black that is painted
 * white again, before the symbol, spoils none. */
const struct cover_area *cover_find(struct cover *cover, const char *zpl, int dpi);

void cover_free(struct cover *cover);

#endif
