/* Draws ZPL text fields. The only user of FreeType. Each glyph is set on the advance that font.h
 * gives it, so text takes the same room in a picture as the fitting allowed it. */
#ifndef LABEL_LETTERING_H
#define LABEL_LETTERING_H

#include "picture/canvas.h"

struct lettering;

/* In dots. */
struct text_field {
    int x;
    int y;
    bool on_baseline; /* x and y are those of ^FT, not ^FO */
    int rotation;
    char font;
    int height; /* 0 follows from the other, or from the font */
    int width;
    int block_width; /* 0 without ^FB or ^TB */
    int block_lines;
    int line_gap;
    char justification;
    enum ink ink;
};

/* NULL if the font cannot be loaded. */
struct lettering *lettering_open(const char *font_path);
void lettering_close(struct lettering *lettering);

/* text is UTF-8, with \n where a block breaks its line. */
void lettering_draw(struct lettering *lettering, struct canvas *canvas,
                    const struct text_field *field, const char *text);

#endif
