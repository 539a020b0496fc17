/* Text that the printer's font lacks, as a graphic. Any thread may call. */
#ifndef LAYOUT_DRAWN_TEXT_H
#define LAYOUT_DRAWN_TEXT_H

#include "layout/typeset.h"

/* As textbox_write(). Left stands for the side at which a line starts. */
struct typeset drawn_text_write(const struct textbox *box, const char *text, struct buf *out);

/* Switches to the fonts that are installed now. Other threads go on drawing meanwhile. */
void drawn_text_reload_fonts(void);

/* Frees the fonts at the program's end, when no other thread draws. */
void drawn_text_forget(void);

#endif
