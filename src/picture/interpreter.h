/* Carries out ZPL's commands on a canvas. */
#ifndef PICTURE_INTERPRETER_H
#define PICTURE_INTERPRETER_H

#include "picture/lettering.h"

struct drawing {
    struct canvas canvas;
    struct lettering *lettering; /* as lettering_draw() takes it */
    int dpi;
    struct buf *skipped; /* gets the commands that are not drawn faithfully, between commas */
    /* Set by interpreter_run(). */
    const char *field; /* where the field being drawn starts in the ZPL */
    int width;         /* from ^PW and ^LL, or 0 */
    int height;
};

/* Lists a command as skipped, once. */
void interpreter_skip(struct drawing *drawing, const char *name);

void interpreter_run(const char *zpl, struct drawing *drawing);

#endif
