#include "layout/graphic.h"

#include <stdlib.h>
#include <sys/param.h>

enum {
    GRAPHIC_BYTES_MAX = 99999,
    /* From this module width on, in dots, a barcode turned by 90 degrees is shorter ZPL as one ^GB
     * per bar (about 22 bytes) than as a graphic (a byte per row, plus 4 per bar and space). */
    LEAST_MODULE_FOR_BOXES = 6,
    /* The least module, in dots, for which a 2D symbol is run-length coded; less saves little. */
    LEAST_MODULE_FOR_RUNS = 8,
};

/* A graphic being written from the top, as strips: ^GFA fields of at most GRAPHIC_BYTES_MAX. */
struct graphic {
    struct rect rest; /* the area that is still to be written */
    int strip_rows;   /* the rows left to write in the open strip */
    struct buf *out;
    const char *options; /* ZPL to put after each strip's ^FOx,y, such as ",0^FR"; or NULL */
    bool has_runs;       /* whether rows of modules are written as run lengths, or as plain hex */
};

static int row_bytes(const struct graphic *graphic)
{
    return (graphic->rest.width + 7) / 8;
}

static void open_strip(struct graphic *graphic)
{
    int bytes = row_bytes(graphic);
    graphic->strip_rows = MIN(graphic->rest.height, GRAPHIC_BYTES_MAX / bytes);
    int total = bytes * graphic->strip_rows;
    buf_printf(graphic->out, "^FO%d,%d%s^GFA,%d,%d,%d,", graphic->rest.x, graphic->rest.y,
               graphic->options ? graphic->options : "", total, total, bytes);
}

/* A fast write_hex() for modules of 4 dots, one hex digit each. Returns how many it wrote. */
static int write_as_digits(const uint8_t *modules, int count, char *hex)
{
    static const char fours[16][5] = {"0000", "F000", "0F00", "FF00", "00F0", "F0F0",
                                      "0FF0", "FFF0", "000F", "F00F", "0F0F", "FF0F",
                                      "00FF", "F0FF", "0FFF", "FFFF"};
    for (int i = 0; i < count / 8; i++, hex += 8) {
        memcpy(hex, fours[modules[i] & 15], 4);
        memcpy(hex + 4, fours[modules[i] >> 4], 4);
    }
    return count / 8 * 8;
}

/* Writes one row of a graphic in plain hex: `count` modules, each `dots` dots wide. */
static void write_hex(const uint8_t *modules, int count, int dots, bool reversed, struct buf *out)
{
    size_t digits = (size_t)(count * dots + 7) / 8 * 2;
    char *hex = buf_extend(out, digits);
    const char *end = hex + digits;
    unsigned pending = 0;
    int pending_bits = 0;
    int done = dots == 4 && !reversed ? write_as_digits(modules, count, hex) : 0;
    hex += done;
    for (int i = done; i < count; i++) {
        unsigned ink = 0xFFFFu * barcode_module(modules, reversed ? count - 1 - i : i);
        for (int left = dots; left > 0; left -= 16) {
            int taken = MIN(left, 16);
            pending = pending << taken | ink >> (16 - taken);
            for (pending_bits += taken; pending_bits >= 4; pending_bits -= 4)
                *hex++ = "0123456789ABCDEF"[pending >> (pending_bits - 4) & 15];
        }
    }
    for (; hex < end; pending = 0)
        *hex++ = "0123456789ABCDEF"[pending << (4 - pending_bits) & 15];
}

static int nibble(const uint8_t *bytes, int place)
{
    return bytes[place / 2] >> (place % 2 ? 0 : 4) & 15;
}

/* Writes a row as run-length hex: G-Y repeat a digit 1-19 times, g-z 20-400; "," ends in white. */
static void write_runs(const uint8_t *bytes, int count, struct buf *out)
{
    int end = 2 * count;
    while (end && !nibble(bytes, end - 1))
        end--;
    for (int at = 0, run; at < end; at += run) {
        for (run = 1; at + run < end && run < 400 && nibble(bytes, at + run) == nibble(bytes, at);)
            run++;
        if (run >= 20)
            buf_add_char(out, (char)('f' + run / 20));
        if (run > 1 && run % 20)
            buf_add_char(out, (char)('F' + run % 20));
        buf_add_char(out, "0123456789ABCDEF"[nibble(bytes, at)]);
    }
    buf_add_text(out, end < 2 * count ? "," : "");
}

/* Writes one row of a graphic as run-length hex: `count` modules, each `dots` dots wide. */
static void write_module_runs(const uint8_t *modules, int count, int dots, struct buf *out)
{
    struct canvas row = canvas_new(count * dots, 1);
    for (int i = 0; i < count; i++)
        if (barcode_module(modules, i))
            canvas_fill(&row, (struct rect){i * dots, 0, dots, 1}, INK_BLACK);
    write_runs(row.bytes, (int)canvas_row_bytes(&row), out);
    free(row.bytes);
}

/* Writes a row of modules `repeats` times; in a ZPL graphic, a colon repeats the row above. */
static void write_rows(struct graphic *graphic, const uint8_t *modules, int count, bool reversed,
                       int repeats)
{
    while (repeats > 0) {
        if (!graphic->strip_rows)
            open_strip(graphic);
        int rows = MIN(repeats, graphic->strip_rows);
        int dots = graphic->rest.width / count;
        if (graphic->has_runs)
            write_module_runs(modules, count, dots, graphic->out);
        else
            write_hex(modules, count, dots, reversed, graphic->out);
        memset(buf_extend(graphic->out, (size_t)rows - 1), ':', (size_t)rows - 1);
        repeats -= rows;
        graphic->strip_rows -= rows;
        graphic->rest.y += rows;
        graphic->rest.height -= rows;
        if (!graphic->strip_rows)
            buf_add_text(graphic->out, "^FS\n");
    }
}

/* Writes a symbol turned by 90 or 270 degrees: each bar is a stripe across the whole area. */
static void write_sideways(const struct barcode_row *row, struct rect area, bool reversed,
                           struct buf *out)
{
    struct graphic graphic = {.rest = area, .out = out, .has_runs = true};
    int module = area.height / row->width;
    struct rect bar = {area.x, area.y, area.width, 0};
    for (int i = 0; i < row->width; i++) {
        int at = reversed ? row->width - 1 - i : i;
        uint8_t ink = barcode_module(row->modules, at);
        bar.height += module;
        if (i + 1 < row->width && ink == barcode_module(row->modules, reversed ? at - 1 : at + 1))
            continue;
        if (module < LEAST_MODULE_FOR_BOXES)
            write_rows(&graphic, &ink, 1, false, bar.height);
        else if (ink)
            graphic_write_bar(bar, out);
        bar.y += bar.height;
        bar.height = 0;
    }
}

void graphic_write_row(const struct barcode_row *row, struct rect area, int rotation,
                       struct buf *out)
{
    struct graphic graphic = {.rest = area, .out = out};
    bool reversed = rotation >= 180;
    if (rotation % 180)
        write_sideways(row, area, reversed, out);
    else
        write_rows(&graphic, row->modules, row->width, reversed, area.height);
}

void graphic_write_matrix(const struct barcode_matrix *matrix, int x, int y, int module,
                          struct buf *out)
{
    int size = matrix->size * module;
    struct graphic graphic = {
        .rest = {x, y, size, size}, .out = out, .has_runs = module >= LEAST_MODULE_FOR_RUNS};
    for (int i = 0; i < matrix->size; i++)
        write_rows(&graphic, matrix->modules[i], matrix->size, false, module);
}

/* Returns the bounding box of the black dots, widened to whole bytes; of height 0 if all white. */
static struct rect find_ink(const struct canvas *canvas)
{
    int bytes = (int)canvas_row_bytes(canvas);
    int left = bytes;
    int right = 0;
    int top = canvas->height;
    int bottom = 0;
    for (int i = 0; i < bytes * canvas->height; i++) {
        if (!canvas->bytes[i])
            continue;
        left = MIN(left, i % bytes);
        right = MAX(right, i % bytes + 1);
        top = MIN(top, i / bytes);
        bottom = i / bytes + 1;
    }
    return (struct rect){8 * left, top, 8 * (right - left), MAX(0, bottom - top)};
}

void graphic_write_canvas(const struct canvas *canvas, int x, int y, bool reverse, struct buf *out)
{
    struct rect ink = find_ink(canvas);
    struct graphic graphic = {.rest = {MAX(0, x + ink.x), MAX(0, y + ink.y), ink.width, ink.height},
                              .out = out,
                              .options = reverse ? ",0^FR" : ",0"};
    size_t pitch = canvas_row_bytes(canvas);
    for (int line = ink.y; line < ink.y + ink.height; line++) {
        const uint8_t *row = canvas->bytes + (size_t)line * pitch + ink.x / 8;
        bool is_first = !graphic.strip_rows;
        if (is_first)
            open_strip(&graphic);
        if (!is_first && !memcmp(row, row - pitch, (size_t)row_bytes(&graphic)))
            buf_add_char(out, ':');
        else
            write_runs(row, row_bytes(&graphic), out);
        graphic.rest.y++;
        graphic.rest.height--;
        if (!--graphic.strip_rows)
            buf_add_text(out, "^FS");
    }
}

void graphic_write_bar(struct rect area, struct buf *out)
{
    buf_printf(out, "^FO%d,%d^GB%d,%d,%d^FS", area.x, area.y, area.width, area.height,
               MIN(area.width, area.height));
}
