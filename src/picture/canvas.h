/* A black and white picture, one bit to a dot. Whatever falls outside it is dropped. */
#ifndef PICTURE_CANVAS_H
#define PICTURE_CANVAS_H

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
    uint8_t *bytes; /* the caller of canvas_new() frees this */
    /* If set, nothing is drawn: the callback gets each inked area, even outside the canvas. */
    void (*watch)(void *context, struct rect area, enum ink ink);
    void *context;
};

/* Returns an all-white canvas. */
struct canvas canvas_new(int width, int height);

static inline size_t canvas_row_bytes(const struct canvas *canvas)
{
    return ((size_t)canvas->width + 7) / 8;
}

static inline bool canvas_is_black(const struct canvas *canvas, int x, int y)
{
    return canvas->bytes[(size_t)y * canvas_row_bytes(canvas) + (size_t)x / 8] >> (7 - x % 8) & 1;
}

/* Inks the dots of row y with from <= x < to. */
void canvas_span(struct canvas *canvas, int y, int from, int to, enum ink ink);

void canvas_fill(struct canvas *canvas, struct rect area, enum ink ink);

/* Draws the area's diagonal, that many dots wide. If falls, it starts at the top left. */
void canvas_diagonal(struct canvas *canvas, struct rect area, int thickness, bool falls,
                     enum ink ink);

/* Draws a border inside the area, with corners that are quarters of an ellipse of those radii. */
void canvas_border(struct canvas *canvas, struct rect area, int thickness, int radius_x,
                   int radius_y, enum ink ink);

/* Inks the black dots of another picture, each scaled up by whole numbers. */
void canvas_stamp(struct canvas *canvas, const struct canvas *stamp, int x, int y, int scale_x,
                  int scale_y, enum ink ink);

/* Turns the picture anticlockwise by 0, 90, 180 or 270 degrees. */
void canvas_turn_back(struct canvas *canvas, int rotation);

bool canvas_write_png(const struct canvas *canvas, int dpi, struct buf *out);

#endif
