/* A black and white picture, one bit to a dot. Whatever falls outside it is dropped. */
#ifndef LABEL_CANVAS_H
#define LABEL_CANVAS_H

#include "base/buf.h"
#include "zpl/geometry.h"

enum ink {
    INK_BLACK,
    INK_WHITE,
    INK_REVERSE
};

/* Rows are padded to whole bytes, the leftmost dot in the highest bit, as in ZPL. 1 is black. */
struct canvas {
    int width;
    int height;
    uint8_t *bytes; /* the owner frees it */
};

/* All white. */
struct canvas canvas_new(int width, int height);

static inline size_t canvas_row_bytes(const struct canvas *canvas)
{
    return ((size_t)canvas->width + 7) / 8;
}

/* The dots from x = from up to, but without, x = to. */
void canvas_span(struct canvas *canvas, int y, int from, int to, enum ink ink);

/* A border inside the area, with corners that are quarters of an ellipse of those radii. */
void canvas_border(struct canvas *canvas, struct rect area, int thickness, int radius_x,
                   int radius_y, enum ink ink);

/* Inks the black dots of another picture, each scaled up by whole numbers. */
void canvas_stamp(struct canvas *canvas, const struct canvas *stamp, int x, int y, int scale_x,
                  int scale_y, enum ink ink);

bool canvas_write_png(const struct canvas *canvas, int dpi, struct buf *out);

#endif
