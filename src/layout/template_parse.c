#include "layout/template.h"

#include <ctype.h>
#include <stdlib.h>

#include "base/mem.h"
#include "base/text.h"
#include "layout/placeholder.h"
#include "layout/template_check.h"

/* A ZPL command with all that follows it up to the next, placeholders included. */
struct command {
    char name[4]; /* in upper case, such as "^FO"; "" for what precedes the first */
    const char *start;
    const char *parameters;
    const char *end;
};

struct parser {
    struct template *template;
    const char *file;
    struct faults *faults;
    int line;
    struct buf zpl; /* for the next NODE_ZPL */
    int format;     /* the number of the open ^XA, or 0 */
    int formats;
    int label_format; /* the one that prints */
    int charset;
    int copies_line;            /* of a ^PQ above 1 */
    struct field_room defaults; /* as ^CF and ^FW leave them */
    /* The open field. */
    struct field_room room;
    char hex_mark;
    bool in_barcode;
    bool swallow_separator;
};

#define REFUSE(parser, ...)                                                                        \
    faults_add_at((parser)->faults, (parser)->file, (parser)->line, __VA_ARGS__)

/* Where the placeholder that starts here ends, or NULL if none does. */
static const char *placeholder_end(const char *at)
{
    const char *close = at[0] == '{' && at[1] == '{' ? strstr(at + 2, "}}") : NULL;
    return close ? close + 2 : NULL;
}

static struct command next_command(const char *start)
{
    struct command command = {.start = start};
    size_t length = 0;
    if (*start == '^' || *start == '~')
        for (; length < 3 && start[length] && !(length && strchr("^~{\r\n", start[length]));
             length++)
            command.name[length] = (char)toupper((unsigned char)start[length]);
    command.parameters = command.end = start + length;
    while (*command.end && *command.end != '^' && *command.end != '~') {
        const char *end = placeholder_end(command.end);
        command.end = end ? end : command.end + 1;
    }
    return command;
}

static bool is(const struct command *command, const char *name)
{
    return !strncmp(command->name, name, strlen(name));
}

static const char *parameter(const struct command *command, int index)
{
    const char *at = command->parameters;
    while (at < command->end && index)
        index -= *at++ == ',';
    return at < command->end ? at : "";
}

static struct length length_parameter(const struct command *command, int index)
{
    const char *text = parameter(command, index);
    const char *end = placeholder_end(text);
    size_t digits = strspn(text, TEXT_DIGITS);
    struct length length = {digits <= 5 ? (int)text_digits_value(text, digits) : 99999, 0};
    struct node node = {0};
    if (end && placeholder_parse(text + 2, (size_t)(end - text - 4), &node, "", NULL) &&
        node.kind == NODE_LENGTH)
        length.micrometres = node.number;
    node_free(&node);
    return length;
}

static void append_node(struct template *template, struct node node)
{
    template->nodes = mem_grow(template->nodes, template->node_count, sizeof node);
    template->nodes[template->node_count++] = node;
}

static void flush_zpl(struct parser *parser)
{
    if (!parser->zpl.length)
        return;
    struct node node = {.kind = NODE_ZPL, .number = (int)parser->zpl.length};
    node_add_piece(&node)->literal = buf_take(&parser->zpl);
    append_node(parser->template, node);
}

static void note_printing(struct parser *parser)
{
    if (!parser->format)
        REFUSE(parser, "this stands outside ^XA and ^XZ");
    else if (parser->label_format && parser->label_format != parser->format)
        REFUSE(parser, "a second format prints here, and a template is one label");
    parser->label_format = parser->format;
}

static void add_node(struct parser *parser, struct node node)
{
    if (node.kind != NODE_LENGTH && node.kind != NODE_DPI)
        note_printing(parser);
    flush_zpl(parser);
    node.charset = parser->charset;
    append_node(parser->template, node);
}

static void count_lines(struct parser *parser, const char *at, const char *end)
{
    for (; at < end; at++)
        parser->line += *at == '\n';
}

/* False for a comment, and after a fault. */
static bool read_placeholder(struct parser *parser, const char *at, const char *end,
                             struct node *node)
{
    *node = (struct node){.line = parser->line};
    bool valid = at[2] != '#' && placeholder_parse(at + 2, (size_t)(end - at - 4), node,
                                                   parser->file, parser->faults);
    count_lines(parser, at, end);
    if (!valid)
        node_free(node);
    return valid;
}

static void note_plain_character(struct parser *parser, const char *at)
{
    if (at[0] == '{' && at[1] == '{')
        REFUSE(parser, "this {{ has no }}");
    parser->line += *at == '\n';
}

/* Passes ZPL through, less the blank lines and indentation that only the file needs. */
static void copy(struct parser *parser, const char *at, const char *end)
{
    bool line_is_empty = true;
    while (at < end) {
        const char *after = placeholder_end(at);
        struct node node;
        if (!after) {
            note_plain_character(parser, at);
            if (*at != '\r' && !(line_is_empty && strchr(" \t\n", *at))) {
                buf_add_char(&parser->zpl, *at);
                line_is_empty = *at == '\n';
            }
        } else if (read_placeholder(parser, at, after, &node)) {
            if (node.kind == NODE_FIELD)
                REFUSE(parser, "a value belongs between ^FD and ^FS, or in a {{box}}");
            line_is_empty = node.kind != NODE_LENGTH;
            add_node(parser, node);
        }
        at = after ? after : at + 1;
    }
}

/* Fixed text in a field with values becomes plain UTF-8, to be escaped again along with them. */
static void add_literal(const struct parser *parser, struct buf *raw, struct node *field)
{
    struct buf plain = {0};
    field_data_read(buf_text(raw), parser->hex_mark, parser->room.block, parser->charset, &plain);
    if (plain.length)
        node_add_piece(field)->literal = buf_take(&plain);
    buf_free(&plain);
    buf_truncate(raw, 0);
}

static void parse_field(struct parser *parser, const struct command *command)
{
    struct node field = {.kind = NODE_FIELD, .line = parser->line, .room = parser->room};
    struct buf raw = {0};
    if (parser->in_barcode)
        REFUSE(parser, "the printer would reinterpret a value in its own barcodes; use {{barcode}} "
                       "or {{datamatrix}}");
    for (const char *at = command->parameters; at < command->end;) {
        const char *after = placeholder_end(at);
        struct node node;
        if (!after) {
            note_plain_character(parser, at);
            buf_add_char(&raw, *at);
        } else if (read_placeholder(parser, at, after, &node)) {
            add_literal(parser, &raw, &field);
            if (node.kind == NODE_FIELD)
                node_add_piece(&field)->value = node.pieces[0].value;
            else
                REFUSE(parser, "only a value may stand between ^FD and ^FS");
            node_free(&node);
        }
        at = after ? after : at + 1;
    }
    add_literal(parser, &raw, &field);
    buf_free(&raw);
    add_node(parser, field);
    parser->swallow_separator = true;
    if (!text_starts_with(command->end, "^FS"))
        REFUSE(parser, "^FS must follow a field with a value in it");
}

/* Text beyond ASCII counts too: the file is UTF-8 by now, whatever its ^CI says. */
static bool is_live_field(const struct parser *parser, const struct command *command)
{
    for (const char *at = command->parameters; at < command->end; at++)
        if (placeholder_end(at) || (*at & 0x80 && !parser->in_barcode))
            return true;
    return false;
}

static void note_font(struct field_room *room, char font, const struct command *command)
{
    struct length height = length_parameter(command, 1);
    struct length width = length_parameter(command, 2);
    room->fixed_pitch = font >= 'A' && font <= 'H';
    if (height.dots || height.micrometres)
        room->font_height = room->font_width = height;
    if (width.dots || width.micrometres)
        room->font_width = width;
}

static void note_turn(struct field_room *room, const struct command *command)
{
    int turn = text_index("NRIB", (char)toupper((unsigned char)parameter(command, 0)[0]));
    room->turned = turn < 0 ? room->turned : turn > 0;
}

static void start_field(struct parser *parser)
{
    parser->room = parser->defaults;
    parser->hex_mark = '\0';
    parser->in_barcode = false;
}

static void note_field_command(struct parser *parser, const struct command *command)
{
    struct field_room *room = &parser->room;
    if (is(command, "^FO") || is(command, "^FT")) {
        room->x = length_parameter(command, 0);
        room->y = length_parameter(command, 1);
        room->on_baseline = is(command, "^FT");
    } else if (is(command, "^A")) {
        note_font(room, command->name[2], command);
        note_turn(room, command);
    } else if (is(command, "^CF")) {
        note_font(&parser->defaults, parameter(command, 0)[0], command);
        note_font(room, parameter(command, 0)[0], command);
    } else if (is(command, "^FW")) {
        note_turn(&parser->defaults, command);
        note_turn(room, command);
    } else if (is(command, "^FB")) {
        room->block = BLOCK_FB;
        room->block_width = length_parameter(command, 0);
        room->block_lines = length_parameter(command, 1).dots;
    } else if (is(command, "^TB")) {
        room->block = BLOCK_TB;
        room->block_width = length_parameter(command, 1);
        room->block_height = length_parameter(command, 2);
    } else if (is(command, "^B") && !is(command, "^BY")) {
        parser->in_barcode = true;
    } else if (is(command, "^FS")) {
        start_field(parser);
    }
}

static void note_format_command(struct parser *parser, const struct command *command)
{
    if (is(command, "^XA")) {
        if (parser->format)
            REFUSE(parser, "this ^XA comes before the last one's ^XZ");
        parser->format = ++parser->formats;
    } else if (is(command, "^XZ")) {
        parser->format = 0;
    } else if (is(command, "^FD") || is(command, "^FV") || is(command, "^G") ||
               is(command, "^XG")) {
        note_printing(parser);
    } else if (is(command, "^CI")) {
        parser->charset = length_parameter(command, 0).dots;
    } else if (is(command, "^PW")) {
        parser->template->width = length_parameter(command, 0);
    } else if (is(command, "^LL")) {
        parser->template->height = length_parameter(command, 0);
    } else if (is(command, "^PQ") &&
               (length_parameter(command, 0).dots > 1 || length_parameter(command, 2).dots > 1 ||
                placeholder_end(command->parameters))) {
        parser->copies_line = parser->line;
    }
}

static void parse_command(struct parser *parser, const struct command *command)
{
    const char *from = command->start;
    const char *placeholder = memmem(from, (size_t)(command->end - from), "{{", 2);
    const char *cause =
        template_check_command(from, (size_t)((placeholder ? placeholder : command->end) - from));
    if (cause)
        REFUSE(parser, "%s %s", command->name, cause);
    note_format_command(parser, command);
    note_field_command(parser, command);
    bool is_data = is(command, "^FD") || is(command, "^FV");
    if (is_data && is_live_field(parser, command)) {
        parse_field(parser, command);
        return;
    }
    /* ^FH is held back until its field turns out to need it; a live field brings its own. */
    if (is(command, "^FH")) {
        char mark = parameter(command, 0)[0];
        parser->hex_mark = (char)(mark > ' ' ? mark : '_');
        count_lines(parser, from, command->end);
        return;
    }
    if (is_data && parser->hex_mark)
        buf_printf(&parser->zpl, "^FH%c", parser->hex_mark);
    if (is(command, "^FS") && parser->swallow_separator)
        from = command->parameters;
    parser->swallow_separator = false;
    copy(parser, from, command->end);
}

bool template_parse(const char *text, struct template *template, const char *file,
                    struct faults *faults)
{
    size_t faults_before = faults->count;
    struct parser parser = {.template = template,
                            .file = file,
                            .faults = faults,
                            .line = 1,
                            .charset = FIELD_DATA_NO_CHARSET};
    while (*text) {
        struct command command = next_command(text);
        parse_command(&parser, &command);
        text = command.end;
    }
    flush_zpl(&parser);
    bool all_read = faults->count == faults_before;
    bool valid = template_check(template, file, faults);
    if (parser.format)
        REFUSE(&parser, "the last ^XA has no ^XZ");
    if (template->rfid && parser.copies_line)
        faults_add_at(faults, file, parser.copies_line,
                      "^PQ above 1 would write one EPC to several tags; use the job's quantity");
    if (all_read && !template->barcode && !template->matrix)
        faults_add_at(faults, file, 1, "the template has no {{barcode}} and no {{datamatrix}}");
    return valid && faults->count == faults_before;
}

void template_free(struct template *template)
{
    for (size_t i = 0; i < template->node_count; i++)
        node_free(&template->nodes[i]);
    free(template->nodes);
    free(template->texts);
}
