/* Draws ZPL as a PNG, from nothing but the ZPL. */
#ifndef PICTURE_PICTURE_H
#define PICTURE_PICTURE_H

#include "base/buf.h"
#include "base/errors.h"
#include "picture/canvas.h"

/* Reads a font file into an empty buffer, so that no later picture depends on the file. path NULL
 * is the font chosen at build time. On false the buffer stays empty. */
bool picture_load_font(const char *path, struct buf *font, struct errors *errors);

/* font is one that has been loaded. What the ZPL turns by rotation stands upright in the picture.
 * Commands that are not drawn faithfully are listed in skipped, between commas. */
void picture_draw(const char *zpl, int dpi, int rotation, const struct buf *font, struct buf *png,
                  struct buf *skipped);

/* A part of what a field inks, in dots. */
struct picture_patch {
    struct rect area;
    enum ink ink;
    const char *field; /* its start in the ZPL */
};

typedef void picture_visitor(void *context, const struct picture_patch *patch);

/* Tells of every mark, without drawing. It needs no font. */
void picture_find_patches(const char *zpl, int dpi, picture_visitor *visit, void *context);

#endif
