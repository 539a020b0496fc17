#include "picture/picture.h"

#include <stdlib.h>
#include <sys/param.h>

#include "base/file.h"
#include "base/text.h"
#include "picture/interpreter.h"

enum {
    WIDTH_MAX = 5200,
    HEIGHT_MAX = 9600,
    MARGIN = 6350, /* micrometres of white added after ink that runs off the label */
    FONT_BYTES_MAX = 32 << 20
};

bool picture_load_font(const char *path, struct buf *font, struct errors *errors)
{
    path = path ? path : PICTURE_FONT;
    const char *cause = file_read(path, FONT_BYTES_MAX, font);
    struct lettering *lettering = cause ? NULL : lettering_open(font);
    if (lettering) {
        lettering_close(lettering);
        return true;
    }
    buf_free(font);
    return errors_refuse(
        errors, "font", "no_font",
        "pictures need the font %s (%s); install it (Debian: fonts-roboto-unhinted), or "
        "set font under [site] in the config, and reload",
        path, cause ? cause : "it is no scalable font with Latin letters");
}

/* A pass over the ZPL that draws nothing, and tells a visitor where the ink would fall. */
struct survey {
    struct drawing drawing;
    picture_visitor *visit;
    void *context;
};

static void watch(void *context, struct rect area, enum ink ink)
{
    const struct survey *survey = context;
    survey->visit(survey->context, &(struct picture_patch){area, ink, survey->drawing.field});
}

/* Runs the ZPL on a canvas a dot larger than any picture, so that ink past the limit is seen. */
static void run_survey(const char *zpl, struct survey *survey)
{
    survey->drawing.canvas = (struct canvas){
        .width = WIDTH_MAX + 1, .height = HEIGHT_MAX + 1, .watch = watch, .context = survey};
    interpreter_run(zpl, &survey->drawing);
}

void picture_find_patches(const char *zpl, int dpi, picture_visitor *visit, void *context)
{
    struct buf skipped = {0};
    run_survey(zpl, &(struct survey){{.dpi = dpi, .skipped = &skipped}, visit, context});
    buf_free(&skipped);
}

struct extent {
    struct drawing *drawing;
    int right;
    int bottom;
};

static void extend(void *context, const struct picture_patch *patch)
{
    struct extent *extent = context;
    if (patch->ink == INK_WHITE)
        return;
    extent->right = MAX(extent->right, patch->area.x + patch->area.width);
    extent->bottom = MAX(extent->bottom, patch->area.y + patch->area.height);
    if (patch->area.x < 0 || patch->area.y < 0)
        interpreter_skip(extent->drawing,
                         text_starts_any_case(patch->field, "^FT") ? "^FT" : "^FO");
}

/* The inputs from which a picture's width or height is chosen, in dots. */
struct side {
    const char *command;
    int given; /* the length that the command (^PW or ^LL) gave, or 0 */
    int usual;
    int inked;
    int most;
};

static int choose_length(struct drawing *drawing, struct side side)
{
    int length = side.given ? side.given : side.usual;
    if (side.inked > length)
        length = side.inked + geometry_dots(MARGIN, drawing->dpi);
    if ((side.given && side.inked > side.given) || MAX(side.given, side.inked) > side.most)
        interpreter_skip(drawing, side.command);
    return MIN(length, side.most);
}

/* Draws dashed lines at the label's right and bottom edges, if the picture extends past them. */
static void draw_edges(struct drawing *drawing)
{
    const int dash = 8;
    struct canvas *canvas = &drawing->canvas;
    for (int at = 0; at < MAX(canvas->width, canvas->height); at += 2 * dash) {
        if (drawing->width)
            canvas_fill(canvas, (struct rect){drawing->width, at, 1, dash}, INK_REVERSE);
        if (drawing->height)
            canvas_fill(canvas, (struct rect){at, drawing->height, dash, 1}, INK_REVERSE);
    }
}

/* Gives the drawing a canvas for the label, and for all that the ZPL draws beyond it. */
static void make_canvas(const char *zpl, struct drawing *drawing)
{
    struct extent extent = {.drawing = drawing};
    struct survey survey = {{.dpi = drawing->dpi, .skipped = drawing->skipped}, extend, &extent};
    run_survey(zpl, &survey);
    int width = choose_length(drawing, (struct side){"^PW", survey.drawing.width,
                                                     geometry_dots(101600, drawing->dpi),
                                                     extent.right, WIDTH_MAX});
    int height = choose_length(drawing, (struct side){"^LL", survey.drawing.height,
                                                      geometry_dots(152400, drawing->dpi),
                                                      extent.bottom, HEIGHT_MAX});
    drawing->canvas = canvas_new(width, height);
}

void picture_draw(const char *zpl, int dpi, int rotation, const struct buf *font, struct buf *png,
                  struct buf *skipped)
{
    struct drawing drawing = {.lettering = lettering_open(font), .dpi = dpi, .skipped = skipped};
    if (!drawing.lettering)
        abort(); /* out of memory, since the same font opened when it was loaded */
    make_canvas(zpl, &drawing);
    interpreter_run(zpl, &drawing);
    draw_edges(&drawing);
    canvas_turn_back(&drawing.canvas, rotation);
    if (!canvas_write_png(&drawing.canvas, dpi, png))
        abort(); /* out of memory */
    free(drawing.canvas.bytes);
    lettering_close(drawing.lettering);
}
