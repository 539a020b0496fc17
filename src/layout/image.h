/* Turns the PNG of a template's {{image}} into ZPL graphics, one for each resolution. */
#ifndef LAYOUT_IMAGE_H
#define LAYOUT_IMAGE_H

#include "layout/template.h"

/* Reads the PNG that the part's first piece names, from the template's folder, and adds one piece
 * of ZPL for each resolution. That ZPL is also appended to quoted, as extra words for the
 * placeholder, so that a job's stored layout needs no file. */
bool image_load(struct part *part, const char *file, struct buf *quoted, struct errors *errors);

/* Returns a loaded image's ZPL for that resolution. The part owns the text. */
const char *image_zpl(const struct part *part, int dpi);

#endif
