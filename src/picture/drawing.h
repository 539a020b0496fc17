/* Draws ZPL as a PNG, from nothing but the ZPL. */
#ifndef LABEL_PICTURE_H
#define LABEL_PICTURE_H

#include "base/buf.h"
#include "base/faults.h"

/* font_path NULL is the font chosen at build time. Commands that would leave a mark but are not
 * drawn are listed in skipped, between commas. On false png stays empty. */
bool picture_draw(const char *zpl, int dpi, const char *font_path, struct buf *png,
                  struct buf *skipped, struct faults *faults);

#endif
