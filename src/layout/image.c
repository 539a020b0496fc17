#include "layout/image.h"

#include <png.h>
#include <stdlib.h>
#include <sys/param.h>

#include "base/file.h"
#include "base/mem.h"
#include "layout/graphic.h"

enum {
    FILE_MAX = 16 << 20,
    PIXELS_MAX = 25000000,
    SIDE_MAX = 300000, /* the limit on an image's width and height, in micrometres */
    WHITE = 255,
};

/* A decoded PNG in 8-bit grey. Transparent parts are white. */
struct shades {
    png_image png;
    uint8_t *pixels;
};

/* Decodes a PNG. Returns NULL on success, or else the reason, which may point into `image`. */
static const char *decode(const struct buf *bytes, struct shades *image)
{
    if (bytes->length < 8 || png_sig_cmp((png_const_bytep)bytes->data, 0, 8))
        return "it is no PNG; save it as one";
    image->png.version = PNG_IMAGE_VERSION;
    if (!png_image_begin_read_from_memory(&image->png, bytes->data, bytes->length))
        return image->png.message;
    if ((uint64_t)image->png.width * image->png.height > PIXELS_MAX)
        return "it has more than 25 million pixels; scale it down";
    image->png.format = PNG_FORMAT_GRAY;
    image->png.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
    image->pixels = mem_alloc((size_t)image->png.width * image->png.height);
    const png_color ground = {WHITE, WHITE, WHITE};
    bool is_read = png_image_finish_read(&image->png, &ground, image->pixels, 0, NULL);
    return is_read ? NULL : image->png.message;
}

/* Whether the image, scaled to `size`, is on average darker than mid grey under dot x,y. */
static bool is_dark(const struct shades *image, struct rect size, int x, int y)
{
    size_t width = image->png.width;
    size_t height = image->png.height;
    size_t left = (size_t)x * width / (size_t)size.width;
    size_t top = (size_t)y * height / (size_t)size.height;
    size_t right = MAX(left + 1, (size_t)(x + 1) * width / (size_t)size.width);
    size_t bottom = MAX(top + 1, (size_t)(y + 1) * height / (size_t)size.height);
    size_t sum = 0;
    for (size_t row = top; row < bottom; row++)
        for (size_t column = left; column < right; column++)
            sum += image->pixels[row * width + column];
    return 2 * sum < WHITE * (right - left) * (bottom - top);
}

/* Returns the largest rectangle with the image's aspect ratio that fits `room`, centred in it. */
static struct rect fit_into(const struct shades *image, struct rect room)
{
    int64_t width = image->png.width;
    int64_t height = image->png.height;
    struct rect area = {0, 0, (int)MAX(1, MIN(room.width, room.height * width / height)),
                        (int)MAX(1, MIN(room.height, room.width * height / width))};
    area.x = (room.width - area.width) / 2;
    area.y = (room.height - area.height) / 2;
    return area;
}

static void write_zpl(const struct shades *image, struct frame frame, struct buf *out)
{
    struct canvas canvas = canvas_new(frame.box.width, frame.box.height);
    const struct frame own = {{0, 0, canvas.width, canvas.height}, frame.rotation};
    struct rect area = fit_into(image, geometry_inside(&frame));
    for (int y = 0; y < area.height; y++)
        for (int x = 0; x < area.width; x++)
            if (is_dark(image, area, x, y))
                canvas_fill(&canvas,
                            geometry_place(&own, (struct rect){area.x + x, area.y + y, 1, 1}),
                            INK_BLACK);
    graphic_write_canvas(&canvas, frame.box.x, frame.box.y, false, out);
    free(canvas.bytes);
}

static const char *add_pieces(struct part *part, const struct shades *image, struct buf *quoted)
{
    for (size_t i = 0; i < GEOMETRY_RESOLUTIONS; i++) {
        struct buf zpl = {0};
        write_zpl(image, geometry_frame_in_dots(&part->text.frame, geometry_resolutions[i]), &zpl);
        if (!zpl.length)
            return "at this size nothing in it is darker than mid grey; save it in black and white";
        buf_printf(quoted, " \"%s\"", zpl.data);
        part_add_piece(part)->literal = buf_take(&zpl);
    }
    return NULL;
}

static const char *read_beside(const char *file, const char *name, struct buf *bytes)
{
    if (name[0] == '/' || !strncmp(name, "../", 3) || strstr(name, "/../"))
        return "it must lie in the template's folder";
    const char *slash = strrchr(file, '/');
    struct buf path = {0};
    buf_add(&path, file, slash ? (size_t)(slash + 1 - file) : 0);
    buf_add_text(&path, name);
    const char *cause = file_read(path.data, FILE_MAX, bytes);
    buf_free(&path);
    return cause;
}

bool image_load(struct part *part, const char *file, struct buf *quoted, struct errors *errors)
{
    const char *name = part->pieces[0].literal;
    if (part->piece_count > 1)
        return errors_refuse_at(errors, file, part->line, "an image takes one file, and no text");
    if (MAX(part->text.frame.box.width, part->text.frame.box.height) > SIDE_MAX)
        return errors_refuse_at(errors, file, part->line, "an image is at most 300 mm long");
    struct buf bytes = {0};
    struct shades image = {0};
    const char *cause = read_beside(file, name, &bytes);
    cause = cause ? cause : decode(&bytes, &image);
    cause = cause ? cause : add_pieces(part, &image, quoted);
    if (cause)
        errors_add_at(errors, file, part->line, "the image %.100s cannot be used: %s", name, cause);
    png_image_free(&image.png);
    free(image.pixels);
    buf_free(&bytes);
    return !cause;
}

const char *image_zpl(const struct part *part, int dpi)
{
    for (size_t i = 0; i < GEOMETRY_RESOLUTIONS && i + 1 < part->piece_count; i++)
        if (geometry_resolutions[i] == dpi)
            return part->pieces[i + 1].literal;
    return "";
}
