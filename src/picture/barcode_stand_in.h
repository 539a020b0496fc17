/* The printer's own barcodes are not drawn. A crossed box of about their size stands in. */
#ifndef PICTURE_BARCODE_STAND_IN_H
#define PICTURE_BARCODE_STAND_IN_H

#include "picture/canvas.h"

enum {
    STAND_IN_PARAMETERS = 5
};

struct stand_in {
    char kind;                           /* the letter after ^B; 0 for no barcode */
    int parameters[STAND_IN_PARAMETERS]; /* as numbers, the orientation first; 0 if absent */
    int module;                          /* these two are as ^BY left them */
    int height;
};

/* Its upright width and height in dots, at 0,0. */
struct rect stand_in_measure(const struct stand_in *barcode, const char *data, int dpi);

void stand_in_draw(struct canvas *canvas, struct rect area);

#endif
