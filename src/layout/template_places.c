#include "layout/template_places.h"

#include "layout/cover.h"

enum {
    OVERHANG_MAX = 2000, /* micrometres */
    LONG_TEXT = 200      /* characters, which fill any block and cross any label */
};

struct check {
    struct template *template;
    int dpi;
    const char *file;
    struct errors *errors;
};

/* A home of a few dots is usual in exports, and mostly moves only a box's margin off the label. */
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

/* An upright line is cut where it reaches a symbol, so only its start counts. */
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

/* Takes all branches that a label with that many symbols can. */
static void write_plain(const struct check *check, size_t symbols, struct buf *zpl,
                        struct cover *cover)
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
            cover_add(cover, part_footprint(part, symbols, check->dpi), zpl->length, part->line);
    }
}

static void note_cover(const struct check *check, size_t symbols, bool remarks)
{
    struct template *template = check->template;
    struct buf zpl = {0};
    struct cover cover = {0};
    write_plain(check, symbols, &zpl, &cover);
    const struct cover_area *spoilt = cover_find(&cover, buf_text(&zpl), check->dpi);
    if (remarks && spoilt && !template->cover_remark.length)
        buf_printf(&template->cover_remark,
                   "at %d dpi, the field at %s may reach into the symbol of line %d", check->dpi,
                   spoilt->field, spoilt->line);
    for (size_t i = 0; i < cover.count; i++)
        template->may_cover |= cover.areas[i].field[0] != '\0';
    cover_free(&cover);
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

/* A label sized in dots is for one resolution, so it need fit only the coarsest. */
bool template_places_check(struct template *template, const char *file, struct errors *errors)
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
