#include "layout/template_check.h"

#include <sys/param.h>

#include "base/mem.h"
#include "base/text.h"
#include "layout/overprint.h"

enum {
    NESTING_MAX = 8,
    OVERHANG_MAX = 2000, /* micrometres by which ^LH may push a box off the label */
    LONG_TEXT = 200,     /* characters in a trial text that overflows any block or label */
};

const char *template_check_command(const char *command, size_t length)
{
    static const char tag[] =
        "touches the tag or its read-back; delete it, and put {{rfid}} in its place";
    static const char syntax[] =
        "changes ZPL's own characters, which keep users' text from being commands; delete it";
    static const char stops[] =
        "would cancel, pause or reset the printer behind the daemon's back; delete it";
    static const struct {
        const char *start;
        const char *allowed; /* the one harmless form of the command, or NULL */
        const char *cause;
    } rules[] = {
        {"^RF", NULL, tag},
        {"^RS", NULL, tag},
        {"^RL", NULL, tag},
        {"^RZ", NULL, tag},
        {"^WT", NULL, tag},
        {"^WF", NULL, tag},
        {"^RQ", NULL, tag},
        {"^HV", NULL, tag},
        {"^HR", NULL, "calibrates the RFID position, which is the printer's to keep; delete it"},
        {"^JZ", "^JZN", "lets the printer repeat a label, and so an EPC; delete it"},
        {"^MC", "^MCY", "keeps one label's picture under the next; delete it"},
        {"^DF", NULL, "stores the format instead of printing it; delete it"},
        {"^CC", "^CC", syntax},
        {"~CC", "~CC", syntax},
        {"^CT", "^CT", syntax},
        {"~CT", "~CT", syntax},
        {"^CD", "^CD,", syntax},
        {"~CD", "~CD,", syntax},
        {"~JA", NULL, stops},
        {"~JR", NULL, stops},
        {"~JX", NULL, stops},
        {"^PP", NULL, stops},
        {"~PP", NULL, stops},
        {"~PR", NULL, "prints the last label again, and so its EPC; delete it"},
        {"^GFB", NULL, "is binary; export graphics as ASCII hex or Z64"},
    };
    while (length && strchr(" \t\r\n", command[length - 1]))
        length--;
    for (size_t i = 0; i < COUNT(rules); i++) {
        const char *allowed = rules[i].allowed;
        if (text_starts_any_case(command, rules[i].start) &&
            !(allowed && length == strlen(allowed) && text_starts_any_case(command, allowed)))
            return rules[i].cause;
    }
    return NULL;
}

/* Sets `jump` in each {{if}} and {{else}} part, and `most_symbols` in every part. */
static bool pair_conditions(struct template *template, const char *file, struct errors *errors)
{
    struct part *open[NESTING_MAX];
    size_t depth = 0;
    size_t most_symbols = FIT_SYMBOLS_MAX;
    for (size_t i = 0; i < template->part_count; i++) {
        struct part *part = &template->parts[i];
        bool closes = part->kind == PART_ELSE || part->kind == PART_END;
        struct part *opener = closes && depth ? open[--depth] : NULL;
        if (closes && (!opener || opener->kind == part->kind))
            return errors_refuse_at(errors, file, part->line, "no {{if}} is open here");
        if (opener) {
            opener->jump = i + 1;
            most_symbols = opener->most_symbols;
        }
        part->most_symbols = most_symbols;
        if (opener && part->kind == PART_ELSE && !opener->piece_count)
            most_symbols = MIN(most_symbols, (size_t)opener->number);
        if (depth && part_is_sole(part))
            return errors_refuse_at(
                errors, file, part->line,
                "{{barcode}}, {{datamatrix}} and {{rfid}} may not depend on an {{if}}");
        if (depth && part->kind == PART_DATE_FORMAT)
            return errors_refuse_at(errors, file, part->line,
                                    "a date format may not depend on an {{if}}");
        if (part->kind != PART_IF && part->kind != PART_ELSE)
            continue;
        if (depth == NESTING_MAX)
            return errors_refuse_at(errors, file, part->line, "{{if}} nests more than %d deep",
                                    NESTING_MAX);
        open[depth++] = part;
    }
    return !depth || errors_refuse_at(errors, file, open[depth - 1]->line, "this has no {{end}}");
}

static void note_values(struct template *template, struct part *part, const char *date_format)
{
    for (size_t i = 0; i < part->piece_count; i++) {
        struct value *value = &part->pieces[i].value;
        if (part->pieces[i].literal)
            continue;
        TEXT_SET(value->date_format, date_format);
        value_list_add(&template->named, value);
        if (!value_is_text(value) || template_has_text(template, value->argument))
            continue;
        template->texts = mem_grow(template->texts, template->text_count, sizeof *template->texts);
        template->texts[template->text_count++] = value->argument;
    }
}

static bool note_part(struct template *template, const struct part *part, const char *file,
                      struct errors *errors)
{
    const struct part **sole = part->kind == PART_BARCODE  ? &template->barcode
                               : part->kind == PART_MATRIX ? &template->matrix
                               : part->kind == PART_RFID   ? &template->rfid
                                                           : NULL;
    if (part->kind == PART_DPI)
        template->dpi = part->number;
    if (part_is_symbol(part)) {
        template->symbols =
            mem_grow(template->symbols, template->symbol_count, sizeof(struct part *));
        template->symbols[template->symbol_count++] = part;
    }
    if (sole && *sole)
        return errors_refuse_at(errors, file, part->line, "line %d has this placeholder already",
                                (*sole)->line);
    if (sole)
        *sole = part;
    return true;
}

bool template_check(struct template *template, const char *file, struct errors *errors)
{
    bool valid = pair_conditions(template, file, errors);
    const char *date_format = "";
    for (size_t i = 0; i < template->part_count; i++) {
        struct part *part = &template->parts[i];
        if (part->kind == PART_DATE_FORMAT && part->pieces[0].literal)
            date_format = part->pieces[0].literal;
        note_values(template, part, date_format);
        valid &= note_part(template, part, file, errors);
    }
    return valid;
}

struct check {
    struct template *template;
    int dpi;
    const char *file;
    struct errors *errors;
};

/* Whether only a small ^LH, common in label designers' files, pushes the area off the label. */
static bool is_nearly_on_label(const struct check *check, struct rect area, struct rect home)
{
    int spare = geometry_dots(OVERHANG_MAX, check->dpi);
    struct rect at_rest = {area.x - home.x, area.y - home.y, area.width, area.height};
    struct rect core = {area.x + spare, area.y, area.width - 2 * spare, area.height - spare};
    return template_holds(check->template, at_rest, check->dpi) &&
           template_holds(check->template, core, check->dpi);
}

static bool check_bounds(const struct check *check, const struct part *part, struct rect area)
{
    if (template_holds(check->template, area, check->dpi))
        return true;
    struct rect home = part_from_home(part, (struct rect){0}, check->dpi);
    if (is_nearly_on_label(check, area, home)) {
        check->template->may_cover |= part_is_symbol(part);
        return true;
    }
    if (home.x || home.y)
        return errors_refuse_at(check->errors, check->file, part->line,
                                "^LH and ^LS move this box by %d,%d dots, so that at %d dpi it "
                                "runs off the label; move or shorten the box, or delete them",
                                home.x, home.y, check->dpi);
    return errors_refuse_at(check->errors, check->file, part->line,
                            "at %d dpi this box runs off the label of %d by %d dots; if the layout "
                            "is for one resolution, say so with {{dpi N}}",
                            check->dpi, part_dots(check->template->width, check->dpi),
                            part_dots(check->template->height, check->dpi));
}

static bool check_box(const struct check *check, const struct part *part)
{
    const struct template *template = check->template;
    struct rect area = part_footprint(part, FIT_SYMBOLS_MAX, check->dpi);
    if (!check_bounds(check, part, area))
        return false;
    for (size_t i = 0; i < template->symbol_count; i++) {
        const struct part *symbol = template->symbols[i];
        if (symbol != part && !(symbol->kind == PART_SYMBOL && part->kind == PART_BARCODE) &&
            geometry_overlap(area, part_footprint(symbol, part->most_symbols, check->dpi)) &&
            !template_excludes(template, part, symbol))
            return errors_refuse_at(check->errors, check->file, part->line,
                                    "this box lies on the symbol of line %d, or in its quiet zone",
                                    symbol->line);
    }
    return true;
}

/* Writes a ^FD with its longest text. One letter does for a field that is cut before any symbol. */
static void write_longest(const struct part *field, struct buf *zpl)
{
    const struct field_room *room = &field->room;
    bool is_cut = !room->block && !room->rotation && !room->ends_at_x &&
                  (room->font_width.dots || room->font_width.micrometres);
    if (field->piece_count == 1 && field->pieces[0].literal) {
        const char *text = field->pieces[0].literal;
        field_data_write(text, strlen(text), room->block, field->charset, zpl);
        return;
    }
    size_t length = is_cut ? 1 : LONG_TEXT;
    buf_add_text(zpl, "^FD");
    memset(buf_extend(zpl, length), 'W', length);
    buf_add_text(zpl, "^FS");
}

/* Writes the template's ZPL, less boxes and symbols, for a label with `symbols` GS1-128 rows. */
static void write_plain(const struct check *check, size_t symbols, struct buf *zpl,
                        struct overprint *cover)
{
    const struct template *template = check->template;
    for (size_t i = 0; i < template->part_count; i++) {
        const struct part *part = &template->parts[i];
        if (part->most_symbols < symbols)
            continue;
        if (part->kind == PART_ZPL)
            buf_add_text(zpl, part->pieces[0].literal);
        else if (part->kind == PART_LENGTH)
            buf_add_number(zpl, geometry_dots(part->number, check->dpi));
        else if (part->kind == PART_FIELD)
            write_longest(part, zpl);
        else if (part_is_symbol(part))
            overprint_add_area(cover, part_footprint(part, symbols, check->dpi), zpl->length,
                               part->line);
    }
}

static void note_cover(const struct check *check, size_t symbols, bool remarks)
{
    struct template *template = check->template;
    struct buf zpl = {0};
    struct overprint cover = {0};
    write_plain(check, symbols, &zpl, &cover);
    const struct overprint_area *spoilt = overprint_find(&cover, buf_text(&zpl), check->dpi);
    if (remarks && spoilt && !template->cover_remark.length)
        buf_printf(&template->cover_remark,
                   "at %d dpi, the field at %s may reach into the symbol of line %d", check->dpi,
                   spoilt->field, spoilt->line);
    for (size_t i = 0; i < cover.count; i++)
        template->may_cover |= cover.areas[i].field[0] != '\0';
    overprint_free(&cover);
    buf_free(&zpl);
}

static bool check_boxes(const struct check *check)
{
    const struct template *template = check->template;
    bool valid = true;
    for (size_t i = 0; i < template->part_count; i++) {
        const struct part *part = &template->parts[i];
        if (part_is_placed(part))
            valid &= check_box(check, part);
    }
    return valid;
}

static void note_covers(const struct check *check, bool remarks)
{
    const struct template *template = check->template;
    size_t most = template->barcode ? fit_capacity(&template->barcode->symbol, check->dpi) : 0;
    for (size_t symbols = most ? 1 : 0; symbols <= most; symbols++)
        note_cover(check, symbols, remarks);
}

/* A template sized in dots suits one resolution, so its boxes are checked only at the lowest. */
bool template_check_places(struct template *template, const char *file, struct errors *errors)
{
    bool is_in_dots = template->width.dots || template->height.dots;
    for (size_t i = 0; i < (template->dpi ? 1 : GEOMETRY_RESOLUTIONS); i++) {
        struct check check = {template, template->dpi ? template->dpi : geometry_resolutions[i],
                              file, errors};
        if (!(i && is_in_dots) && !check_boxes(&check))
            return false;
        note_covers(&check, !(i && is_in_dots));
    }
    return true;
}
