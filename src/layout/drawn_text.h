/* Text that the printer's font lacks, as a graphic. Any thread may call. */
#ifndef LAYOUT_DRAWN_TEXT_H
#define LAYOUT_DRAWN_TEXT_H

#include "layout/textbox.h"

struct typeset {
    bool is_drawn; /* if not, no installed font does better than the printer's */
    bool was_cut;
    uint32_t missing; /* the first character that no font has, or 0 */
    int width;        /* of its widest line, in dots */
};

/* As textbox_write(). Left stands for the side at which a line starts. */
struct typeset drawn_text_write(const struct textbox *box, const char *text, struct buf *out);

/* Switches to the fonts that are installed now. Other threads go on drawing meanwhile. */
void drawn_text_reload_fonts(void);

/* Frees the fonts at the program's end, when no other thread draws. */
void drawn_text_forget(void);

#endif
