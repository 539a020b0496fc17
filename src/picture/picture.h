/* Draws a preview of a label as a PNG, from nothing but its ZPL. */
#ifndef PICTURE_PICTURE_H
#define PICTURE_PICTURE_H

#include "base/buf.h"
#include "base/errors.h"
#include "picture/canvas.h"

/* Reads a font file into an empty buffer, so that no later picture depends on the file. A NULL path
 * means the font chosen at build time. On failure the buffer stays empty. */
bool picture_load_font(const char *path, struct buf *font, struct errors *errors);

/* Draws the ZPL as a PNG, turned anticlockwise by `rotation` degrees. `font` is from
 * picture_load_font(). `skipped` gets a comma-separated list of the commands not drawn exactly. */
void picture_draw(const char *zpl, int dpi, int rotation, const struct buf *font, struct buf *png,
                  struct buf *skipped);

/* One rectangle, in dots, that a ZPL field prints. */
struct picture_patch {
    struct rect area;
    enum ink ink;
    const char *field; /* where the field starts in the ZPL */
};

typedef void picture_visitor(void *context, const struct picture_patch *patch);

/* Calls `visit` for each rectangle that the ZPL would print, without drawing. No font is needed. */
void picture_find_patches(const char *zpl, int dpi, picture_visitor *visit, void *context);

#endif
