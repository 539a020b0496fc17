/* A black and white bitmap, one bit per dot. Drawing outside its edges is clipped. */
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

/* Draws a diagonal of the area, `thickness` dots wide: like \ if `falls`, or else like /. */
void canvas_diagonal(struct canvas *canvas, struct rect area, int thickness, bool falls,
                     enum ink ink);

/* Draws a border inside the area, with corners that are quarters of an ellipse of those radii. */
void canvas_border(struct canvas *canvas, struct rect area, int thickness, int radius_x,
                   int radius_y, enum ink ink);

/* Draws the black dots of `stamp` onto the canvas at x,y, magnified by scale_x and scale_y. */
void canvas_stamp(struct canvas *canvas, const struct canvas *stamp, int x, int y, int scale_x,
                  int scale_y, enum ink ink);

/* Turns the picture anticlockwise by 0, 90, 180 or 270 degrees. */
void canvas_turn_back(struct canvas *canvas, int rotation);

bool canvas_write_png(const struct canvas *canvas, int dpi, struct buf *out);

#endif
