/* Lengths, rectangles and rotations on a label, and their size in dots at 203, 300 and 600 dpi. */
#ifndef ZPL_GEOMETRY_H
#define ZPL_GEOMETRY_H

#include <stdbool.h>

/* A rectangle: in micrometres in a template, in dots on a label. */
struct rect {
    int x;
    int y;
    int width;
    int height;
};

enum {
    GEOMETRY_RESOLUTIONS = 3
};
extern const int geometry_resolutions[GEOMETRY_RESOLUTIONS];

/* Returns the dots in 10 inches. A "203 dpi" print head really has 8 dots per mm, or 203.2 dpi. */
static inline long geometry_dots_per_254_mm(int dpi)
{
    return dpi == 203 ? 2032 : 10L * dpi;
}

/* Converts to dots, rounding down, so that what fits a label in millimetres fits it in dots. */
static inline int geometry_dots(int micrometres, int dpi)
{
    return (int)(micrometres * geometry_dots_per_254_mm(dpi) / 254000);
}

/* Converts to dots, rounding up, for a size that GS1 sets as a minimum. Zebra gives its finer heads
 * both as 300 and 600 dpi and as 12 and 24 dots/mm; the result is enough on either. */
static inline int geometry_dots_at_least(int micrometres, int dpi)
{
    return (int)(((long)micrometres * (dpi / 25) + 999) / 1000);
}

static inline int geometry_micrometres(int dots, int dpi)
{
    return (int)(dots * 254000L / geometry_dots_per_254_mm(dpi));
}

/* A box whose content is turned clockwise by 0, 90, 180 or 270 degrees. */
struct frame {
    struct rect box;
    int rotation;
};

/* Returns the cosine of a rotation that is a multiple of 90 degrees. */
static inline int geometry_cosine(int rotation)
{
    return (rotation % 360 == 0) - (rotation % 360 == 180);
}

struct frame geometry_frame_in_dots(const struct frame *frame, int dpi);

/* Returns the frame's size as its content sees it, at 0,0: sides swap at 90 and 270 degrees. */
struct rect geometry_inside(const struct frame *frame);

/* Maps a rectangle from the content's coordinates to the label's, applying the rotation. */
struct rect geometry_place(const struct frame *frame, struct rect inside);

/* Returns the frame for content of that size, with the box's top left corner at content.x and y. */
struct frame geometry_frame_at(struct rect content, int rotation);

/* Like geometry_frame_at(), but x,y starts a baseline `baseline` below the top, as with ^FT. */
struct frame geometry_frame_on_baseline(struct rect content, int rotation, int baseline);

bool geometry_overlap(struct rect one, struct rect other);

#endif
