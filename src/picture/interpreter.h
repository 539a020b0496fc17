/* Runs ZPL commands as a printer would, drawing on a canvas. Private to src/picture. */
#ifndef PICTURE_INTERPRETER_H
#define PICTURE_INTERPRETER_H

#include "picture/lettering.h"

struct drawing {
    struct canvas canvas;
    struct lettering *lettering; /* the font; NULL draws each character as a box */
    int dpi;
    struct buf *skipped; /* lists the commands, such as "^BC", that were not drawn exactly */
    /* The members from here on are set by interpreter_run(). */
    const char *field; /* where the field being drawn starts in the ZPL */
    int width;         /* the label's size in dots, from ^PW and ^LL; 0 if not given */
    int height;
};

/* Adds a command's name to drawing->skipped, unless it is there already. */
void interpreter_skip(struct drawing *drawing, const char *name);

void interpreter_run(const char *zpl, struct drawing *drawing);

#endif
