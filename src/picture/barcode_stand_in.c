#include "picture/barcode_stand_in.h"

#include <math.h>
#include <sys/param.h>

#include "base/mem.h"

enum {
    DATA_MAX = 3072, /* ZPL's limit on the bytes of a ^FD */
    MODULE_MAX = 100,
};

/* Widths of linear barcodes, by the letter after ^B. The last row, Code 128, is the default. */
static const struct linear {
    const char *kinds;
    int height; /* which of the ^B command's parameters gives the bars' height */
    int fixed_modules;
    int character_modules;
} linears[] = {
    {"EU", 1, 95, 0}, {"8", 1, 67, 0},  {"9", 1, 51, 0},     {"2", 1, 9, 9},
    {"A", 1, 37, 9},  {"3", 2, 32, 16}, {"1KMP", 2, 24, 12}, {"", 1, 35, 11},
};

/* Sizes of square 2D barcodes, whose area in modules grows about linearly with the data. */
static const struct square {
    const char *kinds;
    int module; /* which of the ^B command's parameters gives the module size */
    int least_side;
    int fixed_area;
    int character_area;
} squares[] = {
    {"Q", 2, 21, 250, 14},
    {"X", 1, 10, 60, 13},
    {"0O", 1, 15, 150, 12},
};

static int or_else(int given, int absent)
{
    return given ? given : absent;
}

static struct rect measure_linear(const struct stand_in *barcode, const char *data, int length)
{
    const struct linear *row = linears;
    while (*row->kinds && !strchr(row->kinds, barcode->kind))
        row++;
    /* ">;" starts code set C of Code 128, in which two digits are one character. */
    if (barcode->kind == 'C' && !strncmp(data, ">;", 2))
        length /= 2;
    return (struct rect){0, 0,
                         barcode->module * (row->fixed_modules + row->character_modules * length),
                         or_else(barcode->parameters[row->height], barcode->height)};
}

static struct rect measure_pdf417(const struct stand_in *barcode, int length)
{
    int words = length * 2 / 3 + 8;
    int columns = MIN(30, or_else(barcode->parameters[3], 1 + (int)sqrt(words / 3.0)));
    int rows = MIN(90, or_else(barcode->parameters[4], MAX(3, words / columns + 1)));
    int row_height = MIN(MODULE_MAX, or_else(barcode->parameters[1], 3 * barcode->module));
    return (struct rect){0, 0, barcode->module * (69 + 17 * columns), rows * row_height};
}

struct rect stand_in_measure(const struct stand_in *barcode, const char *data, int dpi)
{
    int length = (int)strnlen(data, DATA_MAX);
    for (const struct square *row = squares; row < squares + COUNT(squares); row++) {
        if (!strchr(row->kinds, barcode->kind))
            continue;
        int side = MAX(row->least_side, (int)sqrt(row->fixed_area + row->character_area * length));
        side *= MIN(MODULE_MAX, or_else(barcode->parameters[row->module], dpi / 100));
        return (struct rect){0, 0, side, side};
    }
    /* ^BD is MaxiCode, which is always 26.4 by 25.4 mm. */
    if (barcode->kind == 'D')
        return (struct rect){0, 0, geometry_dots(26400, dpi), geometry_dots(25400, dpi)};
    return barcode->kind == '7' ? measure_pdf417(barcode, length)
                                : measure_linear(barcode, data, length);
}

void stand_in_draw(struct canvas *canvas, struct rect area)
{
    const int thickness = 2;
    if (canvas->watch) {
        canvas_fill(canvas, area, INK_BLACK);
        return;
    }
    canvas_border(canvas, area, thickness, 0, 0, INK_BLACK);
    int step = MIN(area.width, area.width / area.height + thickness);
    area.width -= step;
    canvas_diagonal(canvas, area, step, true, INK_BLACK);
    canvas_diagonal(canvas, area, step, false, INK_BLACK);
}
