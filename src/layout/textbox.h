/* Users' text as ZPL fields. Whatever it holds, it stays text and stays inside its box. */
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

/* In dots. */
struct textbox {
    struct frame frame;
    int size; /* of the font, which shrinks to min, or to the printer's least, before any text is
                 cut */
    int min;
    int lines;
    enum textbox_align align;
    bool reverse; /* white on a black ground */
    /* For drawn text alone. */
    bool from_top; /* else it stands in the middle */
    int line_gap;
    int percent_wide; /* of its letters' own width; 0 is 100 */
};

/* Writes whole fields; charset is the ^CI in force. False if the text had to be cut, which "..."
 * then shows. With out NULL, it only tells. */
bool textbox_write(const struct textbox *box, const char *text, int charset, struct buf *out);

/* Cuts the text, with "...", to what wraps into that many lines of that width in font units.
 * False if it had to. */
bool textbox_cut(struct buf *text, long width, int lines);

/* The first character that the printer may not draw, or 0. */
uint32_t textbox_missing_character(const char *text);

#endif
