/* Renders a label's barcodes: {{barcode}} (GS1-128), {{datamatrix}}, and each {{symbol}}. */
#include <sys/param.h>

#include "base/text.h"
#include "gs1/value_spelling.h"
#include "label/renderer.h"
#include "layout/graphic.h"

static struct frame frame_of(const struct renderer *renderer, const struct part *part)
{
    return geometry_frame_in_dots(&part->symbol.frame, renderer->dpi);
}

static bool collect_area(const struct renderer *renderer, const struct part *part, struct rect area)
{
    if (renderer->cover)
        overprint_add_area(renderer->cover, part_from_home(part, area, renderer->dpi),
                           renderer->out->length, part->line);
    return renderer->cover;
}

static bool collect_content_area(const struct renderer *renderer, const struct part *part,
                                 struct rect area)
{
    struct frame frame = frame_of(renderer, part);
    return collect_area(renderer, part, geometry_place(&frame, area));
}

static void write_readable_line(const struct renderer *renderer, const struct part *part,
                                struct rect area, const char *text)
{
    struct frame frame = frame_of(renderer, part);
    frame.box = geometry_place(&frame, area);
    const struct textbox line = {
        .frame = frame, .size = area.height, .lines = 1, .align = ALIGN_CENTER};
    textbox_write(&line, text, part->charset, renderer->out);
}

void render_symbol_barcode(struct renderer *renderer, const struct part *part)
{
    const struct fit *fit = &renderer->label->symbols->rows;
    struct frame frame = frame_of(renderer, part);
    for (size_t i = 0; i < fit->count; i++) {
        const struct fit_symbol *symbol = &fit->symbols[i];
        struct rect bars = fit_bars_area(&part->symbol, renderer->dpi, i, fit->count);
        int width = symbol->row.width * symbol->module;
        int quiet = FIT_QUIET_ZONE * symbol->module;
        bars.x = (bars.width - width) / 2;
        bars.width = width;
        struct rect clear = {bars.x - quiet, bars.y, width + 2 * quiet, bars.height};
        if (collect_area(renderer, part, geometry_place(&frame, clear)))
            continue;
        graphic_write_row(&symbol->row, geometry_place(&frame, bars), frame.rotation,
                          renderer->out);
        buf_truncate(&renderer->text, 0);
        gs1_write_readable(&renderer->label->data->items[symbol->first], symbol->count,
                           &renderer->text);
        write_readable_line(renderer, part,
                            fit_text_area(&part->symbol, renderer->dpi, i, fit->count),
                            renderer->text.data);
    }
}

static void write_square(const struct renderer *renderer, const struct part *part,
                         const struct barcode_matrix *matrix, int module, int quiet)
{
    struct rect box = frame_of(renderer, part).box;
    int size = matrix->size * module;
    int x = box.x + (box.width - size) / 2;
    int y = box.y + (box.height - size) / 2;
    int margin = quiet * module;
    struct rect clear = {x - margin, y - margin, size + 2 * margin, size + 2 * margin};
    if (!collect_area(renderer, part, clear))
        graphic_write_matrix(matrix, x, y, module, renderer->out);
}

void render_symbol_matrix(const struct renderer *renderer, const struct part *part)
{
    const struct symbols *symbols = renderer->label->symbols;
    write_square(renderer, part, symbols->matrix, symbols->matrix_module, 1);
}

/* An encoded {{symbol}}. The text of its human-readable line is left in renderer->text. */
struct extra_symbol {
    struct barcode_row row;
    struct barcode_matrix matrix; /* for a QR Code; other symbologies use `row` */
    int module;                   /* a module's width in dots */
};

struct symbol_encoder {
    struct renderer *renderer;
    const struct part *part;
    struct extra_symbol *symbol;
    char field[RENDER_FIELD_SIZE];
    bool is_worst_case; /* encode each label's identity as the widest that may be issued */
};

static bool varies(const struct symbol_encoder *encoder, const struct piece *piece)
{
    const struct plan *plan = encoder->renderer->label->plan;
    bool takes_letters = !*piece->code || ai_find(piece->code)->parts[0].set == 'X';
    return !piece->literal && takes_letters && !plan->tag.own_field &&
           value_longest(&piece->value, plan->job, 1);
}

/* Appends a piece's text. In the worst case an identity becomes "aaa...", which encodes widest. */
static void write_piece(const struct symbol_encoder *encoder, const struct piece *piece,
                        struct buf *text)
{
    size_t start = text->length;
    if (piece->literal)
        buf_add_text(text, piece->literal);
    else
        value_write(&piece->value, &encoder->renderer->source, text);
    if (!encoder->is_worst_case || !varies(encoder, piece) || text->length == start)
        return;
    size_t length =
        value_longest(&piece->value, encoder->renderer->source.job, text->length - start);
    buf_truncate(text, start);
    memset(buf_extend(text, length), 'a', length);
}

/* Adds a piece's element to `own` (this symbol's) and `all` (the label's, to detect conflicts). */
static bool add_element(const struct symbol_encoder *encoder, const struct piece *piece,
                        struct gs1_data *own, struct gs1_data *all)
{
    struct renderer *renderer = encoder->renderer;
    const struct gs1_element *element =
        piece->literal ? NULL : value_element(&piece->value, &renderer->source);
    bool is_hardened = encoder->is_worst_case && varies(encoder, piece);
    buf_truncate(&renderer->text, 0);
    buf_add_text(&renderer->text, piece->lead);
    if (element && !is_hardened)
        buf_add_text(&renderer->text, element->value);
    else
        write_piece(encoder, piece, &renderer->text);
    if (renderer->text.length == strlen(piece->lead))
        return true;
    char field[RENDER_FIELD_SIZE];
    render_text_name_field(piece, 1, field);
    const char *code = *piece->code ? piece->code : element ? element->code : piece->value.argument;
    if (element && element->code[0] == '3' && element->code[3] && strcmp(code, element->code) != 0)
        return errors_refuse(renderer->errors, field, "conflict",
                             "line %d of %s would give the digits of (%s) as (%s), which is "
                             "another measure; take that AI out of the template",
                             encoder->part->line, renderer->template->name, element->code, code);
    return gs1_add(own, code, renderer->text.data, field, renderer->errors) &&
           (is_hardened || gs1_add(all, code, renderer->text.data, field, renderer->errors));
}

static bool gather_elements(const struct symbol_encoder *encoder, struct gs1_data *own)
{
    struct errors *errors = encoder->renderer->errors;
    struct gs1_data all;
    gs1_copy(&all, encoder->renderer->label->data);
    for (size_t i = 0; i < encoder->part->piece_count; i++)
        if (!add_element(encoder, &encoder->part->pieces[i], own, &all))
            return false;
    barcode_order(own);
    return encoder->is_worst_case ||
           (gs1_check_exclusions(&all, errors) && gs1_check_partners(&all, errors));
}

static bool refuse_length(const struct symbol_encoder *encoder, const char *limit)
{
    const struct renderer *renderer = encoder->renderer;
    return errors_refuse(renderer->errors, encoder->field, "barcode_too_long",
                         "%s\"%.40s\" is too long for the %s of line %d of %s%s; shorten it, or "
                         "change the template",
                         encoder->is_worst_case ? "a serial as wide as " : "", renderer->text.data,
                         encoder->part->symbology->title, encoder->part->line,
                         renderer->template->name, limit);
}

static bool encode_elements(const struct symbol_encoder *encoder)
{
    struct gs1_data own = {0};
    if (!gather_elements(encoder, &own))
        return false;
    buf_truncate(&encoder->renderer->text, 0);
    gs1_write_readable(own.items, own.count, &encoder->renderer->text);
    return barcode_encode_row(own.items, own.count, &encoder->symbol->row) ||
           refuse_length(encoder, ", which holds 48 characters");
}

static bool encode_gtin(const struct symbol_encoder *encoder)
{
    struct buf *text = &encoder->renderer->text;
    struct errors *errors = encoder->renderer->errors;
    const struct symbology *symbology = encoder->part->symbology;
    char gtin[AI_VALUE_SIZE];
    struct gs1_data checked = {0};
    if (!spelling_gtin(text->data, false, gtin, encoder->field, errors) ||
        !gs1_add(&checked, "01", gtin, encoder->field, errors))
        return false;
    size_t dropped = (size_t)(14 - symbology->digits);
    bool is_gtin_8 = dropped && strspn(gtin, "0") >= 6;
    if (strspn(gtin, "0") < dropped || is_gtin_8)
        return errors_refuse(
            errors, strcmp(encoder->field, "template") ? encoder->field : "gtin", "bad_length",
            "the %s of line %d of %s holds a GTIN of %d digits, and %s has %s; "
            "give another GTIN, or use a template with itf-14",
            symbology->title, encoder->part->line, encoder->renderer->template->name,
            symbology->digits, gtin, is_gtin_8 ? "8" : "more");
    buf_truncate(text, 0);
    buf_add_text(text, gtin + dropped);
    gtin[13] = '\0';
    return barcode_encode_text(symbology->kind, gtin + dropped, &encoder->symbol->row);
}

static bool encode_ascii(const struct symbol_encoder *encoder)
{
    const struct renderer *renderer = encoder->renderer;
    for (const char *at = renderer->text.data; *at; at++)
        if (*at < ' ' || *at > '~')
            return errors_refuse(renderer->errors, encoder->field, "bad_character",
                                 "the Code 128 of line %d of %s holds one line of ASCII, which "
                                 "\"%.40s\" is not; write it so, or use a QR Code",
                                 encoder->part->line, renderer->template->name,
                                 renderer->text.data);
    return barcode_encode_text(KIND_CODE_128, renderer->text.data, &encoder->symbol->row) ||
           refuse_length(encoder, "");
}

static bool encode(const struct symbol_encoder *encoder)
{
    struct renderer *renderer = encoder->renderer;
    const struct part *part = encoder->part;
    if (part->symbology->kind == KIND_GS1_128)
        return encode_elements(encoder);
    buf_truncate(&renderer->text, 0);
    for (size_t i = 0; i < part->piece_count; i++)
        write_piece(encoder, &part->pieces[i], &renderer->text);
    if (part->symbology->digits)
        return encode_gtin(encoder);
    if (part->symbology->kind == KIND_CODE_128)
        return encode_ascii(encoder);
    bool is_draft = encoder->is_worst_case || !renderer->out || renderer->cover;
    return barcode_encode_qr(renderer->text.data, is_draft, &encoder->symbol->matrix) ||
           refuse_length(encoder, "");
}

/* Chooses the module width. While printing (renderer->errors is NULL) this never fails: if issued
 * identities have grown too long for the box, too narrow a module is better than no symbol. */
static bool fit(const struct symbol_encoder *encoder, struct errors *warnings)
{
    const struct renderer *renderer = encoder->renderer;
    const struct symbology *symbology = encoder->part->symbology;
    const struct fit_box *box = &encoder->part->symbol;
    struct extra_symbol *symbol = encoder->symbol;
    struct frame frame = geometry_frame_in_dots(&box->frame, renderer->dpi);
    bool is_square = symbology->kind == KIND_QR;
    int room = is_square ? MIN(frame.box.width, frame.box.height) : geometry_inside(&frame).width;
    int modules = symbology->quiet_before + symbology->quiet_after +
                  (is_square ? symbol->matrix.size : symbol->row.width);
    symbol->module = fit_module(box, renderer->dpi, modules, room);
    if (!symbol->module && renderer->errors)
        return refuse_length(encoder, ", even at a module of 0.25 mm");
    symbol->module = symbol->module ? symbol->module : MAX(1, room / modules);
    fit_warn_if_narrow(box, renderer->dpi, symbol->module, warnings);
    return true;
}

/* Whether a {{symbol}} has data on this label. A GS1-128 with a literal element always has. */
static bool has_content(struct renderer *renderer, const struct part *part)
{
    for (size_t i = 0; part->symbology->kind == KIND_GS1_128 && i < part->piece_count; i++)
        if (part->pieces[i].literal)
            return true;
    return render_text_compose(renderer, part) && renderer->text.length;
}

/* Encodes and sizes a {{symbol}}. False if it has no data, or on an error (sets has_failed). */
static bool make_extra_symbol(struct renderer *renderer, const struct part *part,
                              struct extra_symbol *symbol)
{
    if (!has_content(renderer, part))
        return false;
    struct symbol_encoder encoder = {.renderer = renderer, .part = part, .symbol = symbol};
    render_text_name_field(part->pieces, part->piece_count, encoder.field);
    for (size_t i = 0; renderer->errors && i < part->piece_count; i++)
        encoder.is_worst_case |= varies(&encoder, &part->pieces[i]);
    struct errors *warnings = encoder.is_worst_case ? NULL : renderer->warnings;
    bool is_made =
        !encoder.is_worst_case || (encode(&encoder) && fit(&encoder, renderer->warnings));
    encoder.is_worst_case = false;
    is_made = is_made && encode(&encoder) && fit(&encoder, warnings);
    renderer->has_failed |= !is_made;
    renderer->has_extra_symbol |= is_made;
    return is_made;
}

/* Sizes of the EAN/UPC guard bars and digits, in modules. */
enum {
    GUARD_REACH = 5, /* how far guard bars extend down; General Specifications 5.2.3.2 */
    DIGIT_HEIGHT_MAX = 10,
};

/* A linear symbol being drawn. `bars` is the bars' area in dots, within the unrotated box. */
struct drawn {
    const struct renderer *renderer;
    const struct part *part;
    const struct extra_symbol *symbol;
    struct frame frame;
    struct rect bars;
};

static void write_bars(const struct drawn *drawn, const struct barcode_row *row, struct rect area)
{
    graphic_write_row(row, geometry_place(&drawn->frame, area), drawn->frame.rotation,
                      drawn->renderer->out);
}

/* Draws ITF-14's bars along the top and bottom, which keep a slanted scan from misreading it. */
static void write_bearers(struct drawn *drawn, struct rect clear)
{
    int thickness = drawn->part->symbology->bearer * drawn->symbol->module;
    thickness = MIN(thickness, clear.height / 4);
    const int tops[] = {clear.y, clear.y + clear.height - thickness};
    for (size_t i = 0; thickness && i < 2; i++) {
        struct rect bearer = {clear.x, tops[i], clear.width, thickness};
        graphic_write_bar(geometry_place(&drawn->frame, bearer), drawn->renderer->out);
    }
    drawn->bars.y += thickness;
    drawn->bars.height -= 2 * thickness;
}

static void write_groups(const struct drawn *drawn, struct rect line)
{
    const struct symbology_group *groups = drawn->part->symbology->groups;
    const char *digits = drawn->renderer->text.data;
    int module = drawn->symbol->module;
    struct barcode_row guards = drawn->symbol->row;
    for (size_t i = 0; i < SYMBOLOGY_GROUPS_MAX && groups[i].digits; i++) {
        char text[8];
        text_copy(text, sizeof text, digits, (size_t)groups[i].digits);
        digits += groups[i].digits;
        struct rect area = {drawn->bars.x + groups[i].from * module, line.y,
                            (groups[i].to - groups[i].from) * module,
                            MIN(line.height, DIGIT_HEIGHT_MAX * module)};
        write_readable_line(drawn->renderer, drawn->part, area, text);
        for (int at = MAX(0, groups[i].from); at < groups[i].to; at++)
            guards.modules[at / 8] &= (uint8_t) ~(1 << at % 8);
    }
    struct rect below = drawn->bars;
    below.y += below.height;
    below.height = MIN(GUARD_REACH * module, line.y + line.height - below.y);
    write_bars(drawn, &guards, below);
}

static void write_row(const struct renderer *renderer, const struct part *part,
                      const struct extra_symbol *symbol)
{
    const struct symbology *symbology = part->symbology;
    const struct fit_box *box = &part->symbol;
    int before = symbology->quiet_before * symbol->module;
    int width = symbol->row.width * symbol->module;
    struct rect clear = fit_bars_area(box, renderer->dpi, 0, 1);
    int room = clear.width;
    clear.width = before + width + symbology->quiet_after * symbol->module;
    clear.x = MAX(0, room - clear.width) / 2;
    if (collect_content_area(renderer, part, clear))
        return;
    struct drawn drawn = {renderer,
                          part,
                          symbol,
                          geometry_frame_in_dots(&box->frame, renderer->dpi),
                          {clear.x + before, clear.y, width, clear.height}};
    write_bearers(&drawn, clear);
    write_bars(&drawn, &symbol->row, drawn.bars);
    struct rect line = fit_text_area(box, renderer->dpi, 0, 1);
    if (box->text && symbology->groups[0].digits)
        write_groups(&drawn, line);
    else if (box->text)
        write_readable_line(renderer, part, line, renderer->text.data);
}

void render_symbol_extra(struct renderer *renderer, const struct part *part)
{
    struct extra_symbol symbol;
    if (!make_extra_symbol(renderer, part, &symbol) || !renderer->out)
        return;
    if (part->symbology->kind == KIND_QR)
        write_square(renderer, part, &symbol.matrix, symbol.module, part->symbology->quiet_before);
    else
        write_row(renderer, part, &symbol);
}
