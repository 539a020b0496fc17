/* Fits users' text into a box as ZPL fields, escaped so that it cannot become commands. */
#ifndef LAYOUT_TEXTBOX_H
#define LAYOUT_TEXTBOX_H

#include "zpl/field_data.h"
#include "zpl/geometry.h"

#include <stdint.h>

enum textbox_align {
    ALIGN_LEFT,
    ALIGN_CENTER,
    ALIGN_RIGHT
};

/* A box for text, with its font sizes. Lengths are in dots. */
struct textbox {
    struct frame frame;
    int size; /* the font's height, which shrinks as far as min before any text is cut */
    int min;
    int lines;
    enum textbox_align align;
    bool reverse; /* white on a black ground */
    /* The members from here on apply only to text that is drawn as a graphic. */
    bool from_top; /* lines start at the top; otherwise they are centred vertically */
    int line_gap;
    int percent_wide; /* stretches the letters' width; 0 means 100 */
};

/* Appends the text as ZPL fields; charset is the ^CI in force. Returns false if the text had to be
 * cut, which "..." then shows. With out NULL, nothing is written. */
bool textbox_write(const struct textbox *box, const char *text, int charset, struct buf *out);

/* Cuts the text, with "...", to that many lines of that width in font units. False if cut. */
bool textbox_cut(struct buf *text, long width, int lines);

/* Returns the first character of the text that the printer's font may lack, or 0. */
uint32_t textbox_missing_character(const char *text);

#endif
