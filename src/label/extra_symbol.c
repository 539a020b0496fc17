#include "label/extra_symbol.h"

#include <sys/param.h>

#include "gs1/spelling.h"
#include "label/render_text.h"

struct maker {
    struct renderer *renderer;
    const struct part *part;
    struct extra_symbol *symbol;
    char field[RENDER_FIELD_SIZE];
    bool is_hardest; /* values that vary are as hard to encode as they can become */
};

static bool varies(const struct maker *maker, const struct piece *piece)
{
    const struct plan *plan = maker->renderer->label->plan;
    bool takes_letters = !*piece->code || ai_find(piece->code)->parts[0].set == 'X';
    return !piece->literal && takes_letters && !plan->tag.own_field &&
           value_longest(&piece->value, plan->job, 1);
}

/* No character takes more room, in any of the symbologies, than a small letter. */
static void write_piece(const struct maker *maker, const struct piece *piece, struct buf *text)
{
    size_t start = text->length;
    if (piece->literal)
        buf_add_text(text, piece->literal);
    else
        value_write(&piece->value, &maker->renderer->source, text);
    if (!maker->is_hardest || !varies(maker, piece) || text->length == start)
        return;
    size_t length = value_longest(&piece->value, maker->renderer->source.job, text->length - start);
    buf_truncate(text, start);
    memset(buf_extend(text, length), 'a', length);
}

/* To all, the label's own data, as well: an AI has one value on a label. */
static bool add_element(const struct maker *maker, const struct piece *piece, struct gs1_data *own,
                        struct gs1_data *all)
{
    struct renderer *renderer = maker->renderer;
    const struct gs1_element *element =
        piece->literal ? NULL : value_element(&piece->value, &renderer->source);
    bool is_hardened = maker->is_hardest && varies(maker, piece);
    buf_truncate(&renderer->text, 0);
    buf_add_text(&renderer->text, piece->lead);
    if (element && !is_hardened)
        buf_add_text(&renderer->text, element->value);
    else
        write_piece(maker, piece, &renderer->text);
    if (renderer->text.length == strlen(piece->lead))
        return true;
    char field[RENDER_FIELD_SIZE];
    render_text_name_field(piece, 1, field);
    const char *code = *piece->code ? piece->code : element ? element->code : piece->value.argument;
    if (element && element->code[0] == '3' && element->code[3] && strcmp(code, element->code) != 0)
        return errors_refuse(renderer->errors, field, "conflict",
                             "line %d of %s would give the digits of (%s) as (%s), which is "
                             "another measure; take that AI out of the template",
                             maker->part->line, renderer->template->name, element->code, code);
    return gs1_add(own, code, renderer->text.data, field, renderer->errors) &&
           (is_hardened || gs1_add(all, code, renderer->text.data, field, renderer->errors));
}

static bool gather_elements(const struct maker *maker, struct gs1_data *own)
{
    struct errors *errors = maker->renderer->errors;
    struct gs1_data all;
    gs1_copy(&all, maker->renderer->label->data);
    for (size_t i = 0; i < maker->part->piece_count; i++)
        if (!add_element(maker, &maker->part->pieces[i], own, &all))
            return false;
    barcode_order(own);
    return maker->is_hardest ||
           (gs1_check_exclusions(&all, errors) && gs1_check_partners(&all, errors));
}

static bool refuse_length(const struct maker *maker, const char *limit)
{
    const struct renderer *renderer = maker->renderer;
    return errors_refuse(renderer->errors, maker->field, "barcode_too_long",
                         "%s\"%.40s\" is too long for the %s of line %d of %s%s; shorten it, or "
                         "change the template",
                         maker->is_hardest ? "a serial as wide as " : "", renderer->text.data,
                         maker->part->symbology->title, maker->part->line, renderer->template->name,
                         limit);
}

static bool encode_elements(const struct maker *maker)
{
    struct gs1_data own = {0};
    if (!gather_elements(maker, &own))
        return false;
    buf_truncate(&maker->renderer->text, 0);
    gs1_write_readable(own.items, own.count, &maker->renderer->text);
    return barcode_encode_row(own.items, own.count, &maker->symbol->row) ||
           refuse_length(maker, ", which holds 48 characters");
}

static bool encode_gtin(const struct maker *maker)
{
    struct buf *text = &maker->renderer->text;
    struct errors *errors = maker->renderer->errors;
    const struct symbology *symbology = maker->part->symbology;
    char gtin[AI_VALUE_SIZE];
    struct gs1_data checked = {0};
    if (!spelling_gtin(text->data, false, gtin, maker->field, errors) ||
        !gs1_add(&checked, "01", gtin, maker->field, errors))
        return false;
    size_t dropped = (size_t)(14 - symbology->digits);
    bool is_gtin_8 = dropped && strspn(gtin, "0") >= 6;
    if (strspn(gtin, "0") < dropped || is_gtin_8)
        return errors_refuse(errors, strcmp(maker->field, "template") ? maker->field : "gtin",
                             "bad_length",
                             "the %s of line %d of %s holds a GTIN of %d digits, and %s has %s; "
                             "give another GTIN, or use a template with itf-14",
                             symbology->title, maker->part->line, maker->renderer->template->name,
                             symbology->digits, gtin, is_gtin_8 ? "8" : "more");
    buf_truncate(text, 0);
    buf_add_text(text, gtin + dropped);
    gtin[13] = '\0';
    return barcode_encode_text(symbology->kind, gtin + dropped, &maker->symbol->row);
}

static bool encode_ascii(const struct maker *maker)
{
    const struct renderer *renderer = maker->renderer;
    for (const char *at = renderer->text.data; *at; at++)
        if (*at < ' ' || *at > '~')
            return errors_refuse(renderer->errors, maker->field, "bad_character",
                                 "the Code 128 of line %d of %s holds one line of ASCII, which "
                                 "\"%.40s\" is not; write it so, or use a QR Code",
                                 maker->part->line, renderer->template->name, renderer->text.data);
    return barcode_encode_text(KIND_CODE_128, renderer->text.data, &maker->symbol->row) ||
           refuse_length(maker, "");
}

static bool encode(const struct maker *maker)
{
    struct renderer *renderer = maker->renderer;
    const struct part *part = maker->part;
    if (part->symbology->kind == KIND_GS1_128)
        return encode_elements(maker);
    buf_truncate(&renderer->text, 0);
    for (size_t i = 0; i < part->piece_count; i++)
        write_piece(maker, &part->pieces[i], &renderer->text);
    if (part->symbology->digits)
        return encode_gtin(maker);
    if (part->symbology->kind == KIND_CODE_128)
        return encode_ascii(maker);
    bool is_draft = maker->is_hardest || !renderer->out || renderer->cover;
    return barcode_encode_qr(renderer->text.data, is_draft, &maker->symbol->matrix) ||
           refuse_length(maker, "");
}

/* A label that is being printed has been tried. Should its identity have outgrown the box since,
 * a narrow symbol is better than none. */
static bool fit(const struct maker *maker, struct errors *warnings)
{
    const struct renderer *renderer = maker->renderer;
    const struct symbology *symbology = maker->part->symbology;
    const struct fit_box *box = &maker->part->symbol;
    struct extra_symbol *symbol = maker->symbol;
    struct frame frame = geometry_frame_in_dots(&box->frame, renderer->dpi);
    bool is_square = symbology->kind == KIND_QR;
    int room = is_square ? MIN(frame.box.width, frame.box.height) : geometry_inside(&frame).width;
    int modules = symbology->quiet_before + symbology->quiet_after +
                  (is_square ? symbol->matrix.size : symbol->row.width);
    symbol->module = fit_module(box, renderer->dpi, modules, room);
    if (!symbol->module && renderer->errors)
        return refuse_length(maker, ", even at a module of 0.25 mm");
    symbol->module = symbol->module ? symbol->module : MAX(1, room / modules);
    fit_warn_if_narrow(box, renderer->dpi, symbol->module, warnings);
    return true;
}

/* Each element of a GS1-128 stands for itself, so a fixed one needs no other. */
static bool has_content(struct renderer *renderer, const struct part *part)
{
    for (size_t i = 0; part->symbology->kind == KIND_GS1_128 && i < part->piece_count; i++)
        if (part->pieces[i].literal)
            return true;
    return render_text_compose(renderer, part) && renderer->text.length;
}

bool extra_symbol_make(struct renderer *renderer, const struct part *part,
                       struct extra_symbol *symbol)
{
    if (!has_content(renderer, part))
        return false;
    struct maker maker = {.renderer = renderer, .part = part, .symbol = symbol};
    render_text_name_field(part->pieces, part->piece_count, maker.field);
    for (size_t i = 0; renderer->errors && i < part->piece_count; i++)
        maker.is_hardest |= varies(&maker, &part->pieces[i]);
    struct errors *warnings = maker.is_hardest ? NULL : renderer->warnings;
    bool is_made = !maker.is_hardest || (encode(&maker) && fit(&maker, renderer->warnings));
    maker.is_hardest = false;
    is_made = is_made && encode(&maker) && fit(&maker, warnings);
    renderer->has_failed |= !is_made;
    renderer->has_extra_symbol |= is_made;
    return is_made;
}
