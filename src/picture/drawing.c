#include "picture/drawing.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/param.h>

#include "base/mem.h"
#include "base/text.h"
#include "picture/bitmap.h"
#include "picture/lettering.h"
#include "zpl/field_data.h"

enum {
    DOTS_MAX = 32000,
    WIDTH_MAX = 5200,
    HEIGHT_MAX = 9600,
    STORED_MAX = 16,
    SKIPPED_MAX = 200
};

struct stored_graphic {
    char name[24];
    struct canvas bitmap;
};

struct painter {
    struct canvas canvas;
    struct lettering *lettering;
    struct buf *skipped;
    struct stored_graphic stored[STORED_MAX];
    size_t stored_count;
    int home_x;
    int home_y;
    int charset;
    struct text_field defaults;
    /* The open field. */
    struct text_field field;
    enum field_block block;
    char hex_mark;
    bool holds_no_text; /* its data is a barcode's or a tag's */
    /* The command at hand. */
    char name[4];
    char *rest; /* its parameters that are still unread */
};

static const char *next_word(struct painter *painter)
{
    const char *word = strsep(&painter->rest, ",");
    return word ? word + strspn(word, " ") : "";
}

static char next_letter(struct painter *painter)
{
    return (char)toupper((unsigned char)*next_word(painter));
}

static int next_number(struct painter *painter, int absent, int max)
{
    const char *word = next_word(painter);
    long number = text_is_digit(*word) ? strtol(word, NULL, 10) : absent;
    return (int)MIN(number, max);
}

static int next_dots(struct painter *painter, int absent)
{
    return next_number(painter, absent, DOTS_MAX);
}

static void skip(struct painter *painter)
{
    if (text_is_all(painter->name + 1, TEXT_UPPER TEXT_DIGITS "@") &&
        painter->skipped->length < SKIPPED_MAX &&
        text_word_index(buf_text(painter->skipped), painter->name) < 0)
        buf_add_item(painter->skipped, ", ", painter->name);
}

static void end_field(struct painter *painter)
{
    painter->field = painter->defaults;
    painter->field.x = painter->home_x;
    painter->field.y = painter->home_y;
    painter->block = BLOCK_NONE;
    painter->hex_mark = '\0';
    painter->holds_no_text = false;
}

static void set_origin(struct painter *painter)
{
    painter->field.x = painter->home_x + next_dots(painter, 0);
    painter->field.y = painter->home_y + next_dots(painter, 0);
    painter->field.on_baseline = painter->name[2] == 'T';
    if (next_number(painter, 0, 2) == 1)
        skip(painter);
}

static void set_home(struct painter *painter)
{
    painter->home_x = next_dots(painter, 0);
    painter->home_y = next_dots(painter, 0);
}

static void read_rotation(struct painter *painter, struct text_field *field)
{
    int turn = text_index("NRIB", next_letter(painter));
    field->rotation = turn < 0 ? field->rotation : 90 * turn;
}

static void read_size(struct painter *painter, struct text_field *field)
{
    int height = next_dots(painter, 0);
    int width = next_dots(painter, 0);
    if (!height && !width)
        return;
    field->height = height;
    field->width = width;
}

static void set_font(struct painter *painter)
{
    painter->field.font = painter->name[2];
    read_rotation(painter, &painter->field);
    read_size(painter, &painter->field);
}

static void set_default_font(struct painter *painter)
{
    struct text_field *defaults = &painter->defaults;
    char font = next_letter(painter);
    defaults->font = painter->field.font = (char)(font ? font : defaults->font);
    read_size(painter, defaults);
    painter->field.height = defaults->height;
    painter->field.width = defaults->width;
}

static void set_default_rotation(struct painter *painter)
{
    read_rotation(painter, &painter->defaults);
    painter->field.rotation = painter->defaults.rotation;
}

static void set_reverse(struct painter *painter)
{
    if (painter->name[1] == 'L')
        painter->defaults.ink = next_letter(painter) == 'Y' ? INK_REVERSE : INK_BLACK;
    painter->field.ink = painter->name[1] == 'L' ? painter->defaults.ink : INK_REVERSE;
}

static void set_block(struct painter *painter)
{
    struct text_field *field = &painter->field;
    painter->block = painter->name[1] == 'F' ? BLOCK_FB : BLOCK_TB;
    if (painter->block == BLOCK_TB)
        read_rotation(painter, field);
    field->block_width = next_dots(painter, 0);
    field->block_lines = next_dots(painter, 1);
    if (painter->block == BLOCK_TB)
        field->block_lines /= MAX(1, field->height);
    field->line_gap = next_number(painter, 0, 9999);
    field->justification = next_letter(painter);
}

static void set_hex_mark(struct painter *painter)
{
    painter->hex_mark = (char)(painter->rest[0] > ' ' ? painter->rest[0] : '_');
}

static void set_charset(struct painter *painter)
{
    painter->charset = next_number(painter, 0, 99);
}

static void note_tag_data(struct painter *painter)
{
    painter->holds_no_text = true;
}

static void draw_text(struct painter *painter)
{
    struct buf text = {0};
    field_data_read(painter->rest, painter->hex_mark, painter->block, painter->charset, &text);
    if (!painter->holds_no_text)
        lettering_draw(painter->lettering, &painter->canvas, &painter->field, buf_text(&text));
    buf_free(&text);
}

static int top_of(const struct painter *painter, int height)
{
    return painter->field.y - (painter->field.on_baseline ? height : 0);
}

/* ^GB, ^GC, ^GD and ^GE. */
static void draw_shape(struct painter *painter)
{
    char shape = painter->name[2];
    int width = next_dots(painter, 1);
    int height = shape == 'C' ? width : next_dots(painter, 1);
    int given = next_dots(painter, 1);
    int thickness = MAX(1, given);
    enum ink ink = next_letter(painter) == 'W' && painter->field.ink != INK_REVERSE
                       ? INK_WHITE
                       : painter->field.ink;
    if (shape == 'B') {
        width = MAX(width, thickness);
        height = MAX(height, thickness);
    }
    struct rect area = {painter->field.x, top_of(painter, height), width, height};
    if (shape != 'D') {
        int radius = next_number(painter, 0, 8) * MIN(width, height) / 16;
        canvas_border(&painter->canvas, area, thickness, shape == 'B' ? radius : width / 2,
                      shape == 'B' ? radius : height / 2, ink);
        return;
    }
    bool falls = text_index("L\\", next_letter(painter)) >= 0;
    for (int row = 0; row < height; row++) {
        int x = area.x + (falls ? row : height - 1 - row) * width / height;
        canvas_span(&painter->canvas, area.y + row, x, x + thickness, ink);
    }
}

static bool read_bitmap(struct painter *painter, struct canvas *bitmap)
{
    int total_bytes = next_number(painter, 0, INT32_MAX);
    int row_bytes = next_dots(painter, 0);
    bool valid = painter->rest && bitmap_read(painter->rest, total_bytes, row_bytes, bitmap);
    if (!valid)
        skip(painter);
    return valid;
}

static void draw_graphic(struct painter *painter)
{
    char format = next_letter(painter);
    struct canvas bitmap;
    next_word(painter);
    if (format && format != 'A') {
        skip(painter);
    } else if (read_bitmap(painter, &bitmap)) {
        canvas_stamp(&painter->canvas, &bitmap, painter->field.x, top_of(painter, bitmap.height), 1,
                     1, painter->field.ink);
        free(bitmap.bytes);
    }
}

/* Without its drive and its extension, which have defaults. */
static void next_graphic_name(struct painter *painter, char *out, size_t size)
{
    const char *name = next_word(painter);
    name += name[0] && name[1] == ':' ? 2 : 0;
    text_copy(out, size, name, strcspn(name, ". "));
}

static void store_graphic(struct painter *painter)
{
    if (painter->stored_count == STORED_MAX) {
        skip(painter);
        return;
    }
    struct stored_graphic *stored = &painter->stored[painter->stored_count];
    next_graphic_name(painter, stored->name, sizeof stored->name);
    painter->stored_count += read_bitmap(painter, &stored->bitmap);
}

static void recall_graphic(struct painter *painter)
{
    char name[sizeof painter->stored->name];
    next_graphic_name(painter, name, sizeof name);
    int scale_x = next_number(painter, 1, 10);
    int scale_y = next_number(painter, 1, 10);
    for (size_t i = painter->stored_count; i--;) {
        const struct canvas *bitmap = &painter->stored[i].bitmap;
        if (strcasecmp(painter->stored[i].name, name) != 0)
            continue;
        canvas_stamp(&painter->canvas, bitmap, painter->field.x,
                     top_of(painter, bitmap->height * scale_y), scale_x, scale_y,
                     painter->field.ink);
        return;
    }
    skip(painter);
}

/* ^LS, ^LT and ^PM move or mirror the print; only their neutral values are drawn truly. */
static void expect_neutral(struct painter *painter)
{
    if (painter->rest[strspn(painter->rest, "0Nn ")])
        skip(painter);
}

static void run_command(struct painter *painter)
{
    static const struct {
        const char *names;
        void (*run)(struct painter *);
    } commands[] = {
        {"^FS ^XA", end_field},
        {"^FO ^FT", set_origin},
        {"^FD ^FV", draw_text},
        {"^FH", set_hex_mark},
        {"^CI", set_charset},
        {"^LH", set_home},
        {"^CF", set_default_font},
        {"^FW", set_default_rotation},
        {"^FR ^LR", set_reverse},
        {"^FB ^TB", set_block},
        {"^GB ^GC ^GD ^GE", draw_shape},
        {"^GF", draw_graphic},
        {"~DG", store_graphic},
        {"^XG ^IM", recall_graphic},
        {"^RF", note_tag_data},
        {"^LS ^LT ^PM", expect_neutral},
        /* These leave no mark. ^PO turns the whole label, which still reads the same. */
        {"^XZ ^FX ^PW ^LL ^PO ^PQ ^PR ^MC ^MD ^MM ^MN ^MT ^MF ^ML ^JM ^JU ^JZ ^SZ ^PA ^ID ^BY ^RS "
         "^RL ^RW "
         "^RR ^HV ^CC ^CD ^CT ~CC ~CD ~CT ~SD ~TA ~JS ^XB",
         NULL},
    };
    for (size_t i = 0; i < COUNT(commands); i++) {
        if (text_word_index(commands[i].names, painter->name) < 0)
            continue;
        if (commands[i].run)
            commands[i].run(painter);
        return;
    }
    bool is_font = !strncmp(painter->name, "^A", 2);
    if (is_font)
        set_font(painter);
    if (!is_font || text_index("0ABCDEFGH", painter->name[2]) < 0)
        skip(painter);
    painter->holds_no_text |= painter->name[1] == 'B';
}

static void run_all(struct painter *painter, const char *zpl)
{
    struct buf command = {0};
    for (const char *at = strpbrk(zpl, "^~"); at;) {
        const char *end = strpbrk(at + 1, "^~");
        buf_truncate(&command, 0);
        for (; *at && at != end; at++)
            if (*at != '\r' && *at != '\n')
                buf_add_char(&command, *at);
        at = end;
        if (command.length < 3)
            continue;
        for (size_t i = 0; i < 3; i++)
            painter->name[i] = (char)toupper((unsigned char)command.data[i]);
        painter->rest = command.data + 3;
        run_command(painter);
    }
    buf_free(&command);
}

/* The value of the last such command. */
static int find_size(const char *zpl, const char *command, int absent, int max)
{
    long size = 0;
    for (const char *at = zpl; (at = strcasestr(at, command)); at++)
        size = strtol(at + strlen(command), NULL, 10);
    return size > 0 ? (int)MIN(size, max) : absent;
}

bool picture_draw(const char *zpl, int dpi, const char *font_path, struct buf *png,
                  struct buf *skipped, struct faults *faults)
{
    font_path = font_path ? font_path : PICTURE_FONT;
    struct painter painter = {
        .lettering = lettering_open(font_path), .skipped = skipped, .defaults.font = 'A'};
    if (!painter.lettering)
        return faults_add(faults, "format", "no_font",
                          "pictures need the font %s; install it (Debian: fonts-roboto-unhinted), "
                          "or set font under [site] in the config",
                          font_path);
    painter.canvas = canvas_new(find_size(zpl, "^PW", geometry_dots(101600, dpi), WIDTH_MAX),
                                find_size(zpl, "^LL", geometry_dots(152400, dpi), HEIGHT_MAX));
    end_field(&painter);
    run_all(&painter, zpl);
    bool written = canvas_write_png(&painter.canvas, dpi, png);
    for (size_t i = 0; i < painter.stored_count; i++)
        free(painter.stored[i].bitmap.bytes);
    free(painter.canvas.bytes);
    lettering_close(painter.lettering);
    return written ||
           faults_add(faults, "format", "no_picture", "the picture could not be written");
}
