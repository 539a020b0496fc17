/* Runs ZPL commands as a printer would, drawing on a canvas. Private to src/picture. */
#ifndef PICTURE_INTERPRETER_H
#define PICTURE_INTERPRETER_H

#include "picture/lettering.h"

struct drawing {
    struct canvas canvas;
    struct lettering *lettering; /* the font; NULL draws each character as a box */
    int dpi;
    struct buf *skipped; /* gets the names of the commands that are not drawn faithfully */
    /* interpreter_run() sets field, width and height. */
    const char *field; /* where the field being drawn starts in the ZPL */
    int width;         /* from ^PW and ^LL, or 0 */
    int height;
};

/* Adds a command's name to drawing->skipped, unless it is there already. */
void interpreter_skip(struct drawing *drawing, const char *name);

void interpreter_run(const char *zpl, struct drawing *drawing);

#endif
