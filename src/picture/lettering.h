/* Draws ZPL text fields into a picture. Character widths come from zpl/font.h, the same that were
 * used to fit the text into its box. Private to src/picture. */
#ifndef PICTURE_LETTERING_H
#define PICTURE_LETTERING_H

#include "picture/canvas.h"

struct lettering;

/* A ZPL text field's position, font and block. Lengths are in dots. */
struct text_field {
    int x;
    int y;
    bool on_baseline; /* placed by ^FT, so x,y is the start of the baseline */
    bool ends_at_x;   /* the field is justified to the right */
    int rotation;
    char font;
    int height; /* a height or width of 0 follows from the other one, or from the font */
    int width;
    int block_width; /* the width of the field's ^FB or ^TB block; 0 if it has none */
    int block_lines;
    bool block_truncates;
    int line_gap;
    char justification;
    enum ink ink;
};

/* Opens a font file's bytes, which must outlive the result. Returns NULL if they are unusable. */
struct lettering *lettering_open(const struct buf *font);
void lettering_close(struct lettering *lettering);

enum lettering_flaw {
    LETTERING_EXACT,
    LETTERING_ODD_SIZE,
    LETTERING_OVERFLOW, /* the text overflows its block, or is close enough that it might */
};

/* Draws UTF-8 text, in which \n breaks a block's line. With lettering NULL, each character is drawn
 * as a filled box. */
enum lettering_flaw lettering_draw(struct lettering *lettering, struct canvas *canvas,
                                   const struct text_field *field, const char *text);

#endif
