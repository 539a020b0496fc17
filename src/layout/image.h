/* A template's {{image}}. Its first piece is the file's name, and the others its ZPL. */
#ifndef LAYOUT_IMAGE_H
#define LAYOUT_IMAGE_H

#include "layout/template.h"

/* Reads the PNG beside the template's file, and adds its ZPL for each resolution to the part. The
 * same goes into quoted, as further words for the placeholder, so that a job's layout needs no
 * file. */
bool image_load(struct part *part, const char *file, struct buf *quoted, struct errors *errors);

/* Borrowed from a part that has its ZPL. */
const char *image_zpl(const struct part *part, int dpi);

#endif
