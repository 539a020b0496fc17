/* Draws a crossed box in place of a ^B barcode, at about its size. Private to src/picture. */
#ifndef PICTURE_BARCODE_STAND_IN_H
#define PICTURE_BARCODE_STAND_IN_H

#include "picture/canvas.h"

enum {
    STAND_IN_PARAMETERS = 5
};

struct stand_in {
    char kind;                           /* the letter after ^B; 0 for no barcode */
    int parameters[STAND_IN_PARAMETERS]; /* those of the ^B command, by position; 0 if absent */
    int module;                          /* this and `height` are in dots, as set by ^BY */
    int height;
};

/* Estimates the barcode's width and height in dots, before any rotation. */
struct rect stand_in_measure(const struct stand_in *barcode, const char *data, int dpi);

void stand_in_draw(struct canvas *canvas, struct rect area);

#endif
