#include "picture/interpreter.h"

#include <stdlib.h>
#include <strings.h>
#include <sys/param.h>

#include "base/mem.h"
#include "base/text.h"
#include "picture/barcode_stand_in.h"
#include "picture/zpl_reader.h"
#include "zpl/field_data.h"

enum {
    STORED_MAX = 16,
    UNKNOWN_SIDE = 48, /* the side in dots of the box drawn for a graphic stored in the printer */
    SKIPPED_MAX = 200
};

struct stored_graphic {
    char name[24];
    struct canvas bitmap;
};

struct painter {
    struct drawing *drawing;
    struct canvas *canvas;
    struct stored_graphic stored[STORED_MAX];
    size_t stored_count;
    int home_x;
    int home_y;
    int shift; /* dots by which ^LS moves fields to the left */
    int charset;
    struct text_field defaults;
    /* The state of the field that is being read, until its ^FS. */
    struct text_field field;
    enum field_block block;
    char hex_indicator;
    bool holds_tag_data;
    struct stand_in barcode;
    /* Draws the command saved in `content`. It runs at ^FS, since a font or ^FR may come first. */
    void (*draw)(struct painter *);
    struct instruction content;
    struct instruction *command; /* the command being run */
};

void interpreter_skip(struct drawing *drawing, const char *name)
{
    if (text_is_all(name + 1, TEXT_UPPER TEXT_DIGITS "@") &&
        drawing->skipped->length < SKIPPED_MAX &&
        text_word_index(buf_text(drawing->skipped), name) < 0)
        buf_add_item(drawing->skipped, ", ", name);
}

static void skip(struct painter *painter)
{
    interpreter_skip(painter->drawing, painter->command->name);
}

/* Runs the drawing command that keep_content() saved, if there is one. */
static void draw_content(struct painter *painter)
{
    void (*draw)(struct painter *) = painter->draw;
    if (!draw)
        return;
    struct instruction *at_hand = painter->command;
    painter->command = &painter->content;
    painter->draw = NULL;
    const struct text_field *field = &painter->field;
    bool is_upright_text = painter->command->name[1] == 'F' && !field->rotation;
    if (field->x >= painter->canvas->width || field->y >= painter->canvas->height ||
        (field->ends_at_x && !is_upright_text))
        interpreter_skip(painter->drawing, field->on_baseline ? "^FT" : "^FO");
    draw(painter);
    painter->command = at_hand;
}

static void keep_content(struct painter *painter, void (*draw)(struct painter *))
{
    draw_content(painter);
    painter->draw = draw;
    struct buf *text = &painter->content.text;
    TEXT_SET(painter->content.name, painter->command->name);
    buf_truncate(text, 0);
    if (painter->command->name[1] == 'F')
        field_data_read(painter->command->rest, painter->hex_indicator, painter->block,
                        painter->charset, text);
    else
        buf_add_text(text, painter->command->rest);
    buf_reserve(text, 0);
    painter->content.rest = text->data;
}

static void go_to(struct painter *painter, int x, int y)
{
    painter->field.x = painter->home_x - painter->shift + x;
    painter->field.y = painter->home_y + y;
}

static void end_field(struct painter *painter)
{
    draw_content(painter);
    painter->field = painter->defaults;
    go_to(painter, 0, 0);
    painter->block = BLOCK_NONE;
    painter->hex_indicator = '\0';
    painter->holds_tag_data = false;
    painter->barcode.kind = '\0';
    painter->drawing->field = painter->command->start;
}

static void read_justification(struct painter *painter, struct text_field *field)
{
    field->ends_at_x = instruction_number(painter->command, field->ends_at_x, 2) == 1;
}

static void set_origin(struct painter *painter)
{
    draw_content(painter);
    painter->drawing->field = painter->command->start;
    painter->field.on_baseline = painter->command->name[2] == 'T';
    int x = instruction_dots(painter->command, -1);
    int y = instruction_dots(painter->command, -1);
    /* On a printer, a ^FT without x or y continues after the last text. That is not drawn here. */
    if (painter->field.on_baseline && (x < 0 || y < 0))
        skip(painter);
    go_to(painter, MAX(0, x), MAX(0, y));
    read_justification(painter, &painter->field);
}

static void set_home(struct painter *painter)
{
    if (painter->command->name[2] == 'S') {
        painter->shift = instruction_offset(painter->command);
    } else {
        painter->home_x = instruction_dots(painter->command, 0);
        painter->home_y = instruction_dots(painter->command, 0);
    }
    end_field(painter);
}

static void set_label_size(struct painter *painter)
{
    int *size =
        painter->command->name[1] == 'P' ? &painter->drawing->width : &painter->drawing->height;
    *size = instruction_dots(painter->command, *size);
}

static void read_rotation(struct painter *painter, struct text_field *field)
{
    int turn = text_index("NRIB", instruction_letter(painter->command));
    field->rotation = turn < 0 ? field->rotation : 90 * turn;
}

static void read_size(struct painter *painter, struct text_field *field)
{
    int height = instruction_dots(painter->command, 0);
    int width = instruction_dots(painter->command, 0);
    if (!height && !width)
        return;
    field->height = height;
    field->width = width;
}

static void expect_resident_font(struct painter *painter)
{
    if (text_index("0ABCDEFGH", painter->field.font) < 0)
        skip(painter);
}

static void set_font(struct painter *painter)
{
    painter->field.font = painter->command->name[2];
    expect_resident_font(painter);
    read_rotation(painter, &painter->field);
    read_size(painter, &painter->field);
}

static void set_default_font(struct painter *painter)
{
    struct text_field *defaults = &painter->defaults;
    char font = instruction_letter(painter->command);
    defaults->font = painter->field.font = (char)(font ? font : defaults->font);
    expect_resident_font(painter);
    read_size(painter, defaults);
    painter->field.height = defaults->height;
    painter->field.width = defaults->width;
}

static void set_default_rotation(struct painter *painter)
{
    read_rotation(painter, &painter->defaults);
    read_justification(painter, &painter->defaults);
    painter->field.rotation = painter->defaults.rotation;
    painter->field.ends_at_x = painter->defaults.ends_at_x;
}

static void set_reverse(struct painter *painter)
{
    if (painter->command->name[1] == 'L')
        painter->defaults.ink =
            instruction_letter(painter->command) == 'Y' ? INK_REVERSE : INK_BLACK;
    painter->field.ink = painter->command->name[1] == 'L' ? painter->defaults.ink : INK_REVERSE;
}

static void set_block(struct painter *painter)
{
    struct text_field *field = &painter->field;
    field->block_truncates = painter->command->name[1] == 'T';
    painter->block = field->block_truncates ? BLOCK_TB : BLOCK_FB;
    if (field->block_truncates)
        read_rotation(painter, field);
    field->block_width = instruction_dots(painter->command, 0);
    field->block_lines = instruction_dots(painter->command, 1);
    if (field->block_truncates)
        field->block_lines /= MAX(1, field->height);
    field->line_gap = instruction_offset(painter->command);
    field->justification = instruction_letter(painter->command);
    int indent = instruction_dots(painter->command, 0);
    /* Report what is not drawn exactly: no width, justified text, an indent, or a \& before ^FB. */
    if (!field->block_width || field->justification == 'J' || indent ||
        (painter->draw && strchr(painter->content.rest, '\\')))
        skip(painter);
}

static void set_barcode(struct painter *painter)
{
    struct stand_in *barcode = &painter->barcode;
    barcode->kind = painter->command->name[2];
    read_rotation(painter, &painter->field);
    for (size_t i = 1; i < STAND_IN_PARAMETERS; i++)
        barcode->parameters[i] = instruction_dots(painter->command, 0);
    skip(painter);
}

static void set_barcode_defaults(struct painter *painter)
{
    struct stand_in *barcode = &painter->barcode;
    int module = instruction_number(painter->command, barcode->module, 10);
    instruction_word(painter->command);
    int height = instruction_dots(painter->command, barcode->height);
    barcode->module = MAX(1, module);
    barcode->height = MAX(1, height);
}

static void set_hex_indicator(struct painter *painter)
{
    painter->hex_indicator =
        (char)(painter->command->rest[0] > ' ' ? painter->command->rest[0] : '_');
}

/* Runs ^CI. Other sets than these, and remappings, change ASCII letters, which is not drawn. */
static void set_charset(struct painter *painter)
{
    if (text_word_index("0 13 27 28 31 33 34 35 36", text_trim(painter->command->rest)) < 0)
        skip(painter);
    painter->charset = instruction_number(painter->command, 0, 99);
}

static void note_tag_data(struct painter *painter)
{
    painter->holds_tag_data = true;
}

static void draw_barcode(struct painter *painter)
{
    const struct text_field *field = &painter->field;
    struct rect area =
        stand_in_measure(&painter->barcode, painter->command->rest, painter->drawing->dpi);
    area.x = field->x - (field->ends_at_x ? area.width : 0);
    area.y = field->y;
    struct frame frame = field->on_baseline
                             ? geometry_frame_on_baseline(area, field->rotation, area.height)
                             : geometry_frame_at(area, field->rotation);
    stand_in_draw(painter->canvas, frame.box);
}

static void draw_data(struct painter *painter)
{
    const struct text_field *field = &painter->field;
    if (painter->holds_tag_data || !*painter->command->rest)
        return;
    if (painter->barcode.kind) {
        draw_barcode(painter);
        return;
    }
    enum lettering_flaw flaw =
        lettering_draw(painter->drawing->lettering, painter->canvas, field, painter->command->rest);
    if (flaw == LETTERING_OVERFLOW)
        interpreter_skip(painter->drawing, field->block_truncates ? "^TB" : "^FB");
    else if (flaw == LETTERING_ODD_SIZE)
        interpreter_skip(painter->drawing, (char[]){'^', 'A', field->font, '\0'});
}

static int top_of(const struct painter *painter, int height)
{
    return painter->field.y - (painter->field.on_baseline ? height : 0);
}

/* Draws a box (^GB), circle (^GC), diagonal (^GD) or ellipse (^GE). */
static void draw_shape(struct painter *painter)
{
    char shape = painter->command->name[2];
    int width = instruction_dots(painter->command, 1);
    int height = shape == 'C' ? width : instruction_dots(painter->command, 1);
    int given = instruction_dots(painter->command, 1);
    int thickness = MAX(1, given);
    enum ink ink = instruction_letter(painter->command) == 'W' && painter->field.ink != INK_REVERSE
                       ? INK_WHITE
                       : painter->field.ink;
    if (shape == 'B') {
        width = MAX(width, thickness);
        height = MAX(height, thickness);
    }
    struct rect area = {painter->field.x, top_of(painter, height), width, height};
    if (shape != 'D') {
        int radius = instruction_number(painter->command, 0, 8) * MIN(width, height) / 16;
        canvas_border(painter->canvas, area, thickness, shape == 'B' ? radius : width / 2,
                      shape == 'B' ? radius : height / 2, ink);
        return;
    }
    bool falls = text_index("L\\", instruction_letter(painter->command)) >= 0;
    canvas_diagonal(painter->canvas, area, thickness, falls, ink);
}

static bool read_bitmap(struct painter *painter, struct canvas *bitmap)
{
    int total_bytes = instruction_number(painter->command, 0, INT32_MAX);
    int row_bytes = instruction_dots(painter->command, 0);
    bool valid = painter->command->rest &&
                 instruction_read_graphic(painter->command->rest, total_bytes, row_bytes, bitmap);
    if (!valid)
        skip(painter);
    return valid;
}

static void draw_graphic(struct painter *painter)
{
    char format = instruction_letter(painter->command);
    struct canvas bitmap;
    instruction_word(painter->command);
    if (format && format != 'A') {
        skip(painter);
    } else if (read_bitmap(painter, &bitmap)) {
        canvas_stamp(painter->canvas, &bitmap, painter->field.x, top_of(painter, bitmap.height), 1,
                     1, painter->field.ink);
        free(bitmap.bytes);
    }
}

/* Reads a stored graphic's name without drive and extension: "R:LOGO.GRF" gives "LOGO". */
static void next_graphic_name(struct painter *painter, char *out, size_t size)
{
    const char *name = instruction_word(painter->command);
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
    int scale_x = instruction_number(painter->command, 1, 10);
    int scale_y = instruction_number(painter->command, 1, 10);
    for (size_t i = painter->stored_count; i--;) {
        const struct canvas *bitmap = &painter->stored[i].bitmap;
        if (strcasecmp(painter->stored[i].name, name) != 0)
            continue;
        canvas_stamp(painter->canvas, bitmap, painter->field.x,
                     top_of(painter, bitmap->height * scale_y), scale_x, scale_y,
                     painter->field.ink);
        return;
    }
    skip(painter);
    struct rect unknown = {painter->field.x, top_of(painter, UNKNOWN_SIDE), UNKNOWN_SIDE,
                           UNKNOWN_SIDE};
    stand_in_draw(painter->canvas, unknown);
}

/* Draws a ^SN counter with its first value. */
static void draw_counter(struct painter *painter)
{
    skip(painter);
    painter->command->rest[strcspn(painter->command->rest, ",")] = '\0';
    draw_data(painter);
}

/* Reports a ^LT (shift), ^PM (mirror) or ^JM (half density) as skipped, unless it has no effect. */
static void expect_neutral(struct painter *painter)
{
    if (painter->command->rest[strspn(painter->command->rest, "0NnAa ")])
        skip(painter);
}

static void run_command(struct painter *painter)
{
    static const struct {
        const char *names;
        void (*run)(struct painter *);
        bool is_content;
    } commands[] = {
        {"^FS ^XA ^XZ", end_field, false},
        {"^FO ^FT", set_origin, false},
        {"^FD ^FV", draw_data, true},
        {"^SN", draw_counter, true},
        {"^FH", set_hex_indicator, false},
        {"^CI", set_charset, false},
        {"^LH ^LS", set_home, false},
        {"^PW ^LL", set_label_size, false},
        {"^CF", set_default_font, false},
        {"^FW", set_default_rotation, false},
        {"^FR ^LR", set_reverse, false},
        {"^FB ^TB", set_block, false},
        {"^BY", set_barcode_defaults, false},
        {"^GB ^GC ^GD ^GE", draw_shape, true},
        {"^GF", draw_graphic, true},
        {"~DG", store_graphic, false},
        {"^XG ^IM", recall_graphic, true},
        {"^RF", note_tag_data, false},
        {"^LT ^PM ^JM", expect_neutral, false},
        /* These commands draw nothing. ^PO, which turns the whole label over, is ignored too. */
        {"^FX ^PO ^PQ ^PR ^MC ^MD ^MM ^MN ^MT ^MF ^ML ^JU ^JZ ^SZ ^PA ^ID ^RS ^RL ^RW", NULL,
         false},
        {"^RR ^HV ^CC ^CD ^CT ~CC ~CD ~CT ~SD ~TA ~JS ^XB", NULL, false},
    };
    for (size_t i = 0; i < COUNT(commands); i++) {
        if (text_word_index(commands[i].names, painter->command->name) < 0)
            continue;
        if (commands[i].is_content)
            keep_content(painter, commands[i].run);
        else if (commands[i].run)
            commands[i].run(painter);
        return;
    }
    if (!strncmp(painter->command->name, "^A", 2))
        set_font(painter);
    else if (!strncmp(painter->command->name, "^B", 2))
        set_barcode(painter);
    else
        skip(painter);
}

void interpreter_run(const char *zpl, struct drawing *drawing)
{
    struct instruction command = {.start = zpl};
    struct painter painter = {.drawing = drawing,
                              .canvas = &drawing->canvas,
                              .defaults.font = 'A',
                              .barcode = {.module = 2, .height = 10},
                              .command = &command};
    end_field(&painter);
    while (instruction_next(&zpl, &command))
        run_command(&painter);
    end_field(&painter);
    buf_free(&command.text);
    buf_free(&painter.content.text);
    for (size_t i = 0; i < painter.stored_count; i++)
        free(painter.stored[i].bitmap.bytes);
}
