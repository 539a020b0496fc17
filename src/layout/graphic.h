/* Writes barcodes and canvases as ^GFA graphics and ^GB boxes, which leave the printer nothing to
 * interpret. Graphics are hex with ZPL's run lengths, which unlike Z64 any firmware takes. */
#ifndef LAYOUT_GRAPHIC_H
#define LAYOUT_GRAPHIC_H

#include "layout/barcode.h"
#include "picture/canvas.h"

/* Writes a linear symbol that fills the area, in dots on the label, turned by rotation. */
void graphic_write_row(const struct barcode_row *row, struct rect area, int rotation,
                       struct buf *out);

void graphic_write_matrix(const struct barcode_matrix *matrix, int x, int y, int module,
                          struct buf *out);

/* Writes the canvas's black dots, with its top left corner at x and y, and no line ends. */
void graphic_write_canvas(const struct canvas *canvas, int x, int y, bool reverse, struct buf *out);

/* Writes a filled black box, without a line end. */
void graphic_write_bar(struct rect area, struct buf *out);

#endif
