/* Carries out ZPL's commands on a canvas. */
#ifndef PICTURE_DRAWING_H
#define PICTURE_DRAWING_H

#include "picture/lettering.h"

struct drawing {
    struct canvas canvas;
    struct lettering *lettering; /* as lettering_draw() takes it */
    int dpi;
    struct buf *skipped; /* gets the commands that are not drawn faithfully, between commas */
    /* Set by drawing_run(). */
    const char *field; /* where the field being drawn starts in the ZPL */
    int width;         /* from ^PW and ^LL, or 0 */
    int height;
};

/* Lists a command as skipped, once. */
void drawing_skip(struct drawing *drawing, const char *name);

void drawing_run(const char *zpl, struct drawing *drawing);

#endif
