#include "layout/template_parse.h"

#include <stdlib.h>
#include <zlib.h>

#include "base/mem.h"
#include "base/text.h"
#include "layout/image.h"
#include "layout/placeholder.h"
#include "layout/template_check.h"
#include "layout/zpl_command.h"

struct parser {
    struct template *template;
    const char *file;
    struct errors *errors;
    bool is_stored;    /* parsing a job's stored layout, whose images are already embedded */
    struct buf source; /* becomes template->source: the input with its images embedded */
    const char *kept;  /* the input before this point has been copied to `source` */
    int line;
    struct buf zpl; /* plain ZPL that will become the next PART_ZPL */
    int format;     /* which ^XA...^XZ format is being read, from 1; 0 outside any */
    int formats;
    int label_format; /* which format has the label's content, from 1; 0 if none yet */
    int charset;
    int copies_line; /* the line of a ^PQ that asks for several copies, or 0 */
    struct setup_filter setup;
    struct field_state field;
    bool swallow_separator;
};

#define REFUSE(parser, ...)                                                                        \
    errors_refuse_at((parser)->errors, (parser)->file, (parser)->line, __VA_ARGS__)

static void append_part(struct template *template, struct part part)
{
    template->parts = mem_grow(template->parts, template->part_count, sizeof part);
    template->parts[template->part_count++] = part;
}

static void flush_zpl(struct parser *parser)
{
    if (!parser->zpl.length)
        return;
    struct part part = {.kind = PART_ZPL, .number = (int)parser->zpl.length};
    part_add_piece(&part)->literal = buf_take(&parser->zpl);
    append_part(parser->template, part);
}

static void note_printing(struct parser *parser)
{
    if (!parser->format)
        REFUSE(parser, "this stands outside ^XA and ^XZ");
    else if (parser->label_format && parser->label_format != parser->format)
        REFUSE(parser, "a second format prints here, and a template is one label");
    parser->label_format = parser->format;
}

/* If ^FW has made fields right-justified, writes a ^FW to turn that off (0) or on (1) for a box. */
static void justify(struct parser *parser, const struct part *part, int justification)
{
    const struct field_room *defaults = &parser->field.defaults;
    if (part_is_placed(part) && defaults->ends_at_x)
        buf_printf(&parser->zpl, "^FW%c,%d", "NRIB"[defaults->rotation / 90], justification);
}

static void add_part(struct parser *parser, struct part part)
{
    parser->setup.is_off |= part.kind == PART_SETUP;
    if (part.kind != PART_LENGTH && !part_is_setting(&part))
        note_printing(parser);
    const struct field_state *field = &parser->field;
    if (part_is_placed(&part) && field->has_other_unit && !parser->is_stored)
        REFUSE(parser,
               "the printer would take this box's dots in the unit of ^MU; put ^MUd before it");
    parser->template->has_printer_font |= part.kind == PART_PRINTER_FONT;
    justify(parser, &part, 0);
    flush_zpl(parser);
    part.charset = parser->charset;
    part.home_x = (struct length){field->home_x.dots + field->shift.dots,
                                  field->home_x.micrometres + field->shift.micrometres};
    part.home_y = field->home_y;
    append_part(parser->template, part);
    justify(parser, &part, 1);
}

static void count_lines(struct parser *parser, const char *at, const char *end)
{
    for (; at < end; at++)
        parser->line += *at == '\n';
}

/* Loads an {{image}}, and inserts its ZPL into parser->source before the closing }} at `end`. */
static bool embed_image(struct parser *parser, struct part *part, const char *end)
{
    buf_add(&parser->source, parser->kept, (size_t)(end - parser->kept));
    parser->kept = end;
    return image_load(part, parser->file, &parser->source, parser->errors);
}

/* Parses the placeholder from `at` to `end`. Returns false for a {{# comment}} or an error. */
static bool read_placeholder(struct parser *parser, const char *at, const char *end,
                             struct part *part)
{
    *part = (struct part){.line = parser->line};
    bool valid = at[2] != '#' && placeholder_parse(at + 2, (size_t)(end - at - 4), part,
                                                   parser->file, parser->errors);
    if (valid && part->kind == PART_IMAGE && !parser->is_stored)
        valid = embed_image(parser, part, end - 2);
    count_lines(parser, at, end);
    if (!valid)
        part_free(part);
    return valid;
}

static void note_plain_character(struct parser *parser, const char *at)
{
    if (at[0] == '{' && at[1] == '{')
        REFUSE(parser, "this {{ has no }}");
    parser->line += *at == '\n';
}

/* Copies ZPL to parser->zpl, less blank lines and indentation; placeholders become parts. */
static void copy(struct parser *parser, const char *at, const char *end)
{
    bool line_is_empty = true;
    while (at < end) {
        const char *after = command_placeholder_end(at);
        struct part part;
        if (!after) {
            note_plain_character(parser, at);
            if (*at != '\r' && !(line_is_empty && strchr(" \t\n", *at))) {
                buf_add_char(&parser->zpl, *at);
                line_is_empty = *at == '\n';
            }
        } else if (read_placeholder(parser, at, after, &part)) {
            if (part.kind == PART_FIELD)
                REFUSE(parser, "a value belongs between ^FD and ^FS, or in a {{box}}");
            line_is_empty = part.kind != PART_LENGTH;
            add_part(parser, part);
        }
        at = after ? after : at + 1;
    }
}

/* Decodes the ^FD data in `raw` to UTF-8, adds it to `field` as a literal piece, and empties it. */
static void add_literal(const struct parser *parser, struct buf *raw, struct part *field)
{
    struct buf plain = {0};
    field_data_read(buf_text(raw), parser->field.hex_indicator, parser->field.room.block,
                    parser->charset, &plain);
    if (plain.length)
        part_add_piece(field)->literal = buf_take(&plain);
    buf_free(&plain);
    buf_truncate(raw, 0);
}

static void parse_field(struct parser *parser, const struct command *command)
{
    struct part field = {.kind = PART_FIELD, .line = parser->line, .room = parser->field.room};
    struct buf raw = {0};
    if (parser->field.in_barcode)
        REFUSE(parser,
               "the printer would reinterpret a value in its own barcodes; use {{barcode}}, "
               "{{datamatrix}} or {{symbol}}");
    for (const char *at = command->parameters; at < command->end;) {
        const char *after = command_placeholder_end(at);
        struct part part;
        if (!after) {
            note_plain_character(parser, at);
            buf_add_char(&raw, *at);
        } else if (read_placeholder(parser, at, after, &part)) {
            add_literal(parser, &raw, &field);
            if (part.kind == PART_FIELD)
                part_add_piece(&field)->value = part.pieces[0].value;
            else
                REFUSE(parser, "only a value may stand between ^FD and ^FS");
            part_free(&part);
        }
        at = after ? after : at + 1;
    }
    add_literal(parser, &raw, &field);
    buf_free(&raw);
    add_part(parser, field);
    parser->swallow_separator = true;
    if (!text_starts_any_case(command->end, "^FS"))
        REFUSE(parser,
               "^FS must follow a field with a value in it; move any other command before ^FD");
}

/* Whether the field's ^FH escapes spell characters that the printer's font lacks. */
static bool spells_other_script(const struct parser *parser, const struct command *command)
{
    const struct field_state *field = &parser->field;
    if (!field->hex_indicator || field->in_barcode || field->room.has_own_font ||
        parser->template->has_printer_font || !field_data_knows(parser->charset) ||
        !text_starts_any_case(command->end, "^FS"))
        return false;
    char *data = mem_copy_text(command->parameters, (size_t)(command->end - command->parameters));
    struct buf text = {0};
    field_data_read(data, field->hex_indicator, field->room.block, parser->charset, &text);
    bool is_lacking = textbox_missing_character(buf_text(&text));
    buf_free(&text);
    free(data);
    return is_lacking;
}

/* Whether a ^FD must become a PART_FIELD: it has a placeholder, or text beyond ASCII. */
static bool is_live_field(const struct parser *parser, const struct command *command)
{
    for (const char *at = command->parameters; at < command->end; at++)
        if (command_placeholder_end(at) || (*at & 0x80 && !parser->field.in_barcode))
            return true;
    return spells_other_script(parser, command);
}

static void note_format_command(struct parser *parser, const struct command *command)
{
    if (command_is(command, "^XA")) {
        if (parser->format)
            REFUSE(parser, "this ^XA comes before the last one's ^XZ");
        parser->format = ++parser->formats;
    } else if (command_is(command, "^XZ")) {
        parser->format = 0;
    } else if (command_is(command, "^FD") || command_is(command, "^FV") ||
               command_is(command, "^G") || command_is(command, "^XG")) {
        note_printing(parser);
    } else if (command_is(command, "^CI")) {
        parser->charset = command_length(command, 0).dots;
    } else if (command_is(command, "^PW")) {
        parser->template->width = command_length(command, 0);
    } else if (command_is(command, "^LL")) {
        parser->template->height = command_length(command, 0);
    } else if (command_is(command, "^PQ") &&
               (command_length(command, 0).dots > 1 || command_length(command, 2).dots > 1 ||
                command_placeholder_end(command->parameters))) {
        parser->copies_line = parser->line;
    }
}

/* Returns the end of a command's parameters: a newline, or a placeholder other than a length. */
static const char *parameters_end(const struct command *command)
{
    const char *at = command->parameters;
    while (at < command->end && *at != '\n' &&
           !(command_placeholder_end(at) && !text_is_digit(at[2 + strspn(at + 2, " ")])))
        at++;
    return at;
}

/* Returns where copying resumes: past the command if setup_drops() drops it, else at its start. */
static const char *skip_setup_command(struct parser *parser, const struct command *command)
{
    const char *end = parameters_end(command);
    if (!setup_drops(&parser->setup, command->start, (size_t)(end - command->start)))
        return command->start;
    struct buf *left_out = &parser->template->left_out;
    if (!strstr(buf_text(left_out), command->name))
        buf_add_item(left_out, ", ", command->name);
    return end;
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
    field_state_note(&parser->field, command);
    bool is_data = command_is(command, "^FD") || command_is(command, "^FV");
    if (is_data && is_live_field(parser, command)) {
        parse_field(parser, command);
        return;
    }
    /* A ^FH is written later, with its ^FD, since a PART_FIELD writes a different ^FH itself. */
    if (command_is(command, "^FH")) {
        char indicator = command_parameter(command, 0)[0];
        parser->field.hex_indicator = (char)(indicator > ' ' ? indicator : '_');
        count_lines(parser, from, command->end);
        return;
    }
    if (is_data && parser->field.hex_indicator)
        buf_printf(&parser->zpl, "^FH%c", parser->field.hex_indicator);
    if (command_is(command, "^XZ") && parser->label_format == parser->formats)
        buf_add_text(&parser->zpl, setup_end_format(&parser->setup));
    from = skip_setup_command(parser, command);
    if (command_is(command, "^FS") && parser->swallow_separator)
        from = command->parameters;
    parser->swallow_separator = false;
    copy(parser, from, command->end);
}

static void read_parts(struct parser *parser, const char *text)
{
    static _Atomic uint64_t parsed;
    struct template *template = parser->template;
    parser->line = 1;
    parser->charset = FIELD_DATA_NO_CHARSET;
    parser->kept = text;
    while (*text) {
        struct command command = command_next(text);
        parse_command(parser, &command);
        text = command.end;
    }
    flush_zpl(parser);
    buf_add_text(&parser->source, parser->kept);
    template->serial = ++parsed;
    template->hash =
        (uint32_t)crc32_z(0, (const Bytef *)parser->source.data, parser->source.length);
    template->source = buf_take(&parser->source);
}

bool template_parse(const char *text, struct template *template, const char *file,
                    struct errors *errors)
{
    size_t errors_before = errors->count;
    struct parser parser = {.template = template, .file = file, .errors = errors};
    read_parts(&parser, text);
    bool all_read = errors->count == errors_before;
    bool valid =
        template_check(template, file, errors) && template_check_places(template, file, errors);
    if (parser.format)
        REFUSE(&parser, "the last ^XA has no ^XZ");
    if (template->rfid && parser.copies_line)
        errors_add_at(errors, file, parser.copies_line,
                      "^PQ above 1 would write one EPC to several tags; use the job's quantity");
    if (all_read && !template->symbol_count)
        errors_add_at(errors, file, 1,
                      "the template has no {{barcode}}, no {{datamatrix}} and no {{symbol}}");
    return valid && errors->count == errors_before;
}

bool template_parse_stored(const char *source, struct template *template)
{
    struct errors errors = {0};
    struct parser parser = {.template = template, .file = "", .errors = &errors, .is_stored = true};
    read_parts(&parser, source);
    bool valid = template_check(template, "", &errors) && !errors.count && template->symbol_count;
    errors_free(&errors);
    return valid;
}
