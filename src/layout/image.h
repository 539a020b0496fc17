/* Turns the PNG of a template's {{image}} into ZPL graphics, one for each resolution. */
#ifndef LAYOUT_IMAGE_H
#define LAYOUT_IMAGE_H

#include "layout/template.h"

/* Reads the PNG named by the part's first piece, from the folder of the template `file`, and adds a
 * piece of ZPL for each resolution. Each is also appended to `quoted`, in quotes, to become part of
 * the {{image}} placeholder, so that a job's stored layout needs no PNG file. */
bool image_load(struct part *part, const char *file, struct buf *quoted, struct errors *errors);

/* Returns a loaded image's ZPL for that resolution. The part owns the text. */
const char *image_zpl(const struct part *part, int dpi);

#endif
