/* Modules as ^GFA graphics, a whole number of dots each, so the printer has nothing to interpret.
 */
#ifndef LABEL_GRAPHIC_H
#define LABEL_GRAPHIC_H

#include "layout/barcode.h"
#include "zpl/geometry.h"

/* The symbol fills the area, which is in dots on the label; it reads along the rotation. */
void graphic_write_row(const struct barcode_row *row, struct rect area, int rotation,
                       struct buf *out);

void graphic_write_matrix(const struct barcode_matrix *matrix, int x, int y, int module,
                          struct buf *out);

#endif
