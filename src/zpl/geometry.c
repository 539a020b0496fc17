#include "zpl/geometry.h"

const int geometry_resolutions[GEOMETRY_RESOLUTIONS] = {203, 300, 600};

struct frame geometry_frame_in_dots(const struct frame *frame, int dpi)
{
    struct rect box = frame->box;
    return (struct frame){{geometry_dots(box.x, dpi), geometry_dots(box.y, dpi),
                           geometry_dots(box.width, dpi), geometry_dots(box.height, dpi)},
                          frame->rotation};
}

struct rect geometry_inside(const struct frame *frame)
{
    if (frame->rotation % 180)
        return (struct rect){0, 0, frame->box.height, frame->box.width};
    return (struct rect){0, 0, frame->box.width, frame->box.height};
}

struct rect geometry_place(const struct frame *frame, struct rect inside)
{
    struct rect box = frame->box;
    struct rect whole = geometry_inside(frame);
    int from_right = whole.width - inside.x - inside.width;
    int from_bottom = whole.height - inside.y - inside.height;
    switch (frame->rotation) {
    case 90:
        return (struct rect){box.x + from_bottom, box.y + inside.x, inside.height, inside.width};
    case 180:
        return (struct rect){box.x + from_right, box.y + from_bottom, inside.width, inside.height};
    case 270:
        return (struct rect){box.x + inside.y, box.y + from_right, inside.height, inside.width};
    default:
        return (struct rect){box.x + inside.x, box.y + inside.y, inside.width, inside.height};
    }
}

struct frame geometry_frame_at(struct rect content, int rotation)
{
    if (rotation % 180)
        return (struct frame){{content.x, content.y, content.height, content.width}, rotation};
    return (struct frame){content, rotation};
}

struct frame geometry_frame_on_baseline(struct rect content, int rotation, int baseline)
{
    struct frame frame = geometry_frame_at(content, rotation);
    struct rect start = geometry_place(&frame, (struct rect){0, baseline, 0, 0});
    frame.box.x -= start.x - content.x;
    frame.box.y -= start.y - content.y;
    return frame;
}

bool geometry_overlap(struct rect one, struct rect other)
{
    return one.x < other.x + other.width && other.x < one.x + one.width &&
           one.y < other.y + other.height && other.y < one.y + one.height;
}
