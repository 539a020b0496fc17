/* Draws text that the printer's font lacks as a ZPL graphic, fitted to its box. Thread-safe. */
#ifndef LAYOUT_DRAWN_TEXT_H
#define LAYOUT_DRAWN_TEXT_H

#include "layout/textbox.h"

struct typeset {
    bool is_drawn; /* false if no installed font has any character that the printer lacks */
    bool was_cut;
    uint32_t missing; /* the first character that no font has, or 0 */
    int width;        /* the width of the widest line, in dots */
};

/* Like textbox_write(), but as a graphic. ALIGN_LEFT puts right-to-left lines at the right. */
struct typeset drawn_text_write(const struct textbox *box, const char *text, struct buf *out);

/* Switches to the fonts that are installed now. Other threads go on drawing meanwhile. */
void drawn_text_reload_fonts(void);

/* Frees the fonts. Call it at exit, when no other thread draws text. */
void drawn_text_forget(void);

#endif
