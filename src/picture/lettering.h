/* Draws ZPL text fields. Each glyph is set on the advance that font.h
 * gives it, so text takes the same room in a picture as the fitting allowed it. */
#ifndef PICTURE_LETTERING_H
#define PICTURE_LETTERING_H

#include "picture/canvas.h"

struct lettering;

/* In dots. */
struct text_field {
    int x;
    int y;
    bool on_baseline; /* x and y are those of ^FT, not ^FO */
    bool ends_at_x;   /* it is justified to the right */
    int rotation;
    char font;
    int height; /* 0 follows from the other, or from the font */
    int width;
    int block_width; /* 0 without ^FB or ^TB */
    int block_lines;
    bool block_truncates;
    int line_gap;
    char justification;
    enum ink ink;
};

/* font is the bytes of a font file, and must outlive the result. NULL if they are no usable font.
 */
struct lettering *lettering_open(const struct buf *font);
void lettering_close(struct lettering *lettering);

enum lettering_flaw {
    LETTERING_EXACT,
    LETTERING_ODD_SIZE,
    LETTERING_OVERFLOW, /* of its block, or so near to it that the printer's own widths decide */
};

/* text is UTF-8, with \n where a block breaks its line. With lettering NULL, each character is a
 * filled box. */
enum lettering_flaw lettering_draw(struct lettering *lettering, struct canvas *canvas,
                                   const struct text_field *field, const char *text);

#endif
