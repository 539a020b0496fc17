/* Writes barcodes and bitmaps as ZPL ^GFA graphics and ^GB boxes, so that we decide every dot.
 * Graphics use ZPL's run-length hex, which all firmware accepts, unlike the Z64 encoding. */
#ifndef LAYOUT_GRAPHIC_H
#define LAYOUT_GRAPHIC_H

#include "layout/barcode_encoder.h"
#include "picture/canvas.h"

/* Writes a linear symbol that fills the area, in dots on the label, turned by rotation. */
void graphic_write_row(const struct barcode_row *row, struct rect area, int rotation,
                       struct buf *out);

void graphic_write_matrix(const struct barcode_matrix *matrix, int x, int y, int module,
                          struct buf *out);

/* Writes the canvas as a ZPL graphic with its top left corner at x,y. Adds no newline. */
void graphic_write_canvas(const struct canvas *canvas, int x, int y, bool reverse, struct buf *out);

/* Writes a filled black rectangle as a ZPL ^GB field. Adds no newline. */
void graphic_write_bar(struct rect area, struct buf *out);

#endif
