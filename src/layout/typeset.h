/* Fits shaped text into a box. Only drawn_text.c calls this, one thread at a time. */
#ifndef LAYOUT_TYPESET_H
#define LAYOUT_TYPESET_H

#include "layout/textbox.h"

struct typeset {
    bool is_drawn; /* if not, no installed font does better than the printer's */
    bool was_cut;
    uint32_t missing; /* the first character that no font has, or 0 */
    int width;        /* of its widest line, in dots */
};

/* With out NULL, it only tells. */
struct typeset typeset_text(const struct textbox *box, const char *text, struct buf *out);

#endif
