#include "picture/canvas.h"

#include <math.h>
#include <png.h>
#include <stdlib.h>
#include <sys/param.h>

#include "base/mem.h"

struct canvas canvas_new(int width, int height)
{
    struct canvas canvas = {.width = width, .height = height};
    canvas.bytes = mem_alloc(canvas_row_bytes(&canvas) * (size_t)height);
    return canvas;
}

void canvas_span(struct canvas *canvas, int y, int from, int to, enum ink ink)
{
    if (canvas->watch && to > from)
        canvas->watch(canvas->context, (struct rect){from, y, to - from, 1}, ink);
    if (canvas->watch || y < 0 || y >= canvas->height)
        return;
    uint8_t *row = canvas->bytes + (size_t)y * canvas_row_bytes(canvas);
    to = MIN(to, canvas->width);
    for (int x = MAX(from, 0); x < to;) {
        int count = MIN(8 - x % 8, to - x);
        uint8_t dots = (uint8_t)((0xFF00 >> count & 0xFF) >> x % 8);
        uint8_t *byte = &row[x / 8];
        *byte = (uint8_t)(ink == INK_BLACK   ? *byte | dots
                          : ink == INK_WHITE ? *byte & ~dots
                                             : *byte ^ dots);
        x += count;
    }
}

void canvas_fill(struct canvas *canvas, struct rect area, enum ink ink)
{
    if (canvas->watch) {
        canvas->watch(canvas->context, area, ink);
        return;
    }
    for (int y = area.y; y < MIN(area.y + area.height, canvas->height); y++)
        canvas_span(canvas, y, area.x, area.x + area.width, ink);
}

void canvas_diagonal(struct canvas *canvas, struct rect area, int thickness, bool falls,
                     enum ink ink)
{
    for (int row = 0; row < area.height && area.y + row < canvas->height; row++) {
        int x =
            area.x + (int)((long)(falls ? row : area.height - 1 - row) * area.width / area.height);
        canvas_span(canvas, area.y + row, x, x + thickness, ink);
    }
}

/* Returns how far a rounded corner indents the row at that distance from the top or bottom. */
static int inset(int distance, int radius_x, int radius_y)
{
    if (distance >= radius_y || radius_x <= 0)
        return 0;
    double height = (radius_y - distance - 0.5) / radius_y;
    return (int)lround(radius_x * (1 - sqrt(1 - height * height)));
}

void canvas_border(struct canvas *canvas, struct rect area, int thickness, int radius_x,
                   int radius_y, enum ink ink)
{
    int right = area.x + area.width;
    for (int row = 0; row < area.height && area.y + row < canvas->height; row++) {
        int distance = MIN(row, area.height - 1 - row);
        int outer = inset(distance, radius_x, radius_y);
        int inner = distance < thickness
                        ? area.width
                        : thickness + inset(distance - thickness, radius_x - thickness,
                                            radius_y - thickness);
        bool is_solid = 2 * inner >= area.width;
        canvas_span(canvas, area.y + row, area.x + outer, is_solid ? right - outer : area.x + inner,
                    ink);
        if (!is_solid)
            canvas_span(canvas, area.y + row, right - inner, right - outer, ink);
    }
}

void canvas_stamp(struct canvas *canvas, const struct canvas *stamp, int x, int y, int scale_x,
                  int scale_y, enum ink ink)
{
    for (int line = 0; line < stamp->height * scale_y && y + line < canvas->height; line++) {
        int row = line / scale_y;
        for (int at = 0; at < stamp->width && x + at * scale_x < canvas->width; at++) {
            int start = at;
            while (at < stamp->width && canvas_is_black(stamp, at, row))
                at++;
            if (at > start)
                canvas_span(canvas, y + line, x + start * scale_x, x + at * scale_x, ink);
        }
    }
}

void canvas_turn_back(struct canvas *canvas, int rotation)
{
    if (!rotation)
        return;
    const struct frame frame = {{0, 0, canvas->width, canvas->height}, rotation};
    struct rect inside = geometry_inside(&frame);
    struct canvas turned = canvas_new(inside.width, inside.height);
    for (int y = 0; y < turned.height; y++) {
        for (int x = 0; x < turned.width; x++) {
            struct rect dot = geometry_place(&frame, (struct rect){x, y, 1, 1});
            if (canvas_is_black(canvas, dot.x, dot.y))
                canvas_span(&turned, y, x, x + 1, INK_BLACK);
        }
    }
    free(canvas->bytes);
    *canvas = turned;
}

static void take_png_bytes(png_structp png, png_bytep bytes, size_t count)
{
    buf_add(png_get_io_ptr(png), (const char *)bytes, count);
}

static void flush_nothing(png_structp png)
{
    (void)png;
}

static bool write_png(png_structp png, png_infop info, const struct canvas *canvas, int dpi)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    png_uint_32 per_metre = (png_uint_32)geometry_dots(1000000, dpi);
    png_set_IHDR(png, info, (png_uint_32)canvas->width, (png_uint_32)canvas->height, 1,
                 PNG_COLOR_TYPE_GRAY, PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT,
                 PNG_FILTER_TYPE_DEFAULT);
    png_set_pHYs(png, info, per_metre, per_metre, PNG_RESOLUTION_METER);
    png_write_info(png, info);
    png_set_invert_mono(png);
    for (int y = 0; y < canvas->height; y++)
        png_write_row(png, canvas->bytes + (size_t)y * canvas_row_bytes(canvas));
    png_write_end(png, NULL);
    return true;
}

bool canvas_write_png(const struct canvas *canvas, int dpi, struct buf *out)
{
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png ? png_create_info_struct(png) : NULL;
    if (info)
        png_set_write_fn(png, out, take_png_bytes, flush_nothing);
    bool written = info && write_png(png, info, canvas, dpi);
    png_destroy_write_struct(&png, &info);
    if (!written)
        buf_free(out);
    return written;
}
