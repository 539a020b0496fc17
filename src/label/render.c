#include "label/render.h"

#include <stdio.h>
#include <sys/param.h>

#include "label/rfid.h"
#include "layout/graphic.h"
#include "zpl/font.h"

struct renderer {
    const struct label *label;
    const struct template *template;
    struct value_source source;
    int dpi;
    struct buf text; /* of the node at hand */
    struct buf *out;
    struct faults *warnings;
};

/* False if the node has values and all are empty: its fixed text then means nothing. */
static bool compose(struct renderer *renderer, const struct node *node)
{
    struct buf *text = &renderer->text;
    bool has_value = false;
    bool has_content = false;
    buf_truncate(text, 0);
    for (const struct piece *piece = node->pieces; piece < node->pieces + node->piece_count;
         piece++) {
        size_t before = text->length;
        if (piece->literal)
            buf_add_text(text, piece->literal);
        else
            value_write(&piece->value, &renderer->source, text);
        has_value |= !piece->literal;
        has_content |= !piece->literal && text->length > before;
    }
    return has_content || !has_value;
}

static void warn_of_text(const struct renderer *renderer, const struct node *node, bool was_cut)
{
    uint32_t missing =
        renderer->warnings ? textbox_missing_character(buf_text(&renderer->text)) : 0;
    if (!renderer->warnings || (!missing && !was_cut))
        return;
    char field[JOB_NAME_SIZE + 8] = "template";
    for (size_t i = node->piece_count; i--;)
        if (!node->pieces[i].literal && value_is_text(&node->pieces[i].value))
            snprintf(field, sizeof field, "text.%s", node->pieces[i].value.argument);
    if (was_cut)
        faults_add(renderer->warnings, field, "text_cut",
                   "\"%.30s\" does not fit its place (line %d of %s), so it ends in \"...\" on the "
                   "label; shorten it",
                   buf_text(&renderer->text), node->line, renderer->template->name);
    if (missing)
        faults_add(renderer->warnings, field, "missing_glyph",
                   "the printer's font may lack U+%04X in \"%.30s\", and then prints something "
                   "else or nothing; use Latin letters",
                   missing, buf_text(&renderer->text));
}

static void write_box(struct renderer *renderer, const struct node *node)
{
    if (!compose(renderer, node))
        return;
    struct textbox box = node->text;
    box.frame = geometry_frame_in_dots(&box.frame, renderer->dpi);
    box.size = geometry_dots(box.size, renderer->dpi);
    box.min = geometry_dots(box.min, renderer->dpi);
    warn_of_text(renderer, node,
                 !textbox_write(&box, buf_text(&renderer->text), node->charset, renderer->out));
}

/* Dots from an upright field's start to the label's edge or to a symbol's box; -1 if unknown. */
static int room_to_the_right(const struct renderer *renderer, const struct field_room *room)
{
    int dpi = renderer->dpi;
    int height = node_dots(room->font_height, dpi);
    struct rect line = {node_dots(room->x, dpi),
                        node_dots(room->y, dpi) -
                            (room->on_baseline ? height * FONT_BASELINE / 100 : 0),
                        1 << 20, height};
    int edge = node_dots(renderer->template->width, dpi);
    const struct node *symbols[] = {renderer->template->barcode, renderer->template->matrix};
    for (size_t i = 0; i < 2; i++) {
        struct rect box = symbols[i] ? geometry_frame_in_dots(&symbols[i]->symbol.frame, dpi).box
                                     : (struct rect){0};
        if (box.x > line.x && geometry_overlap(line, box))
            edge = edge ? MIN(edge, box.x) : box.x;
    }
    return edge && !room->turned ? MAX(0, edge - line.x) : -1;
}

/* A printer draws what overflows a block on top of its last line, so the text is cut here. */
static bool fit_field(struct renderer *renderer, const struct field_room *room)
{
    int dpi = renderer->dpi;
    int width = room->block ? node_dots(room->block_width, dpi) : room_to_the_right(renderer, room);
    int font_width = node_dots(room->font_width, dpi);
    if (width < 0 || !font_width)
        return true;
    int lines = room->block == BLOCK_TB
                    ? node_dots(room->block_height, dpi) / MAX(1, node_dots(room->font_height, dpi))
                    : room->block_lines;
    for (char *at = renderer->text.data; room->block != BLOCK_FB && (at = strchr(at, '\n'));)
        *at = ' ';
    /* A bitmap font gives every character its width and a gap; font 0 about half its width. */
    long units = (room->fixed_pitch ? 40L : 100L) * width / font_width;
    return textbox_cut(&renderer->text, units, MAX(1, lines));
}

static void write_field(struct renderer *renderer, const struct node *node)
{
    if (!compose(renderer, node))
        buf_truncate(&renderer->text, 0);
    bool is_fixed = node->piece_count == 1 && node->pieces[0].literal;
    warn_of_text(renderer, node, !is_fixed && !fit_field(renderer, &node->room));
    if (renderer->out)
        field_data_write(renderer->text.data, renderer->text.length, node->room.block,
                         node->charset, renderer->out);
}

static void write_barcode(struct renderer *renderer, const struct node *node)
{
    const struct fit *fit = &renderer->label->layout->rows;
    const struct fit_box *box = &node->symbol;
    struct frame frame = geometry_frame_in_dots(&box->frame, renderer->dpi);
    for (size_t i = 0; i < fit->count; i++) {
        const struct fit_symbol *symbol = &fit->symbols[i];
        struct rect bars = fit_bars_area(box, renderer->dpi, i, fit->count);
        int width = symbol->row.width * symbol->module;
        bars.x = (bars.width - width) / 2;
        bars.width = width;
        graphic_write_row(&symbol->row, geometry_place(&frame, bars), frame.rotation,
                          renderer->out);

        struct rect line = fit_text_area(box, renderer->dpi, i, fit->count);
        struct textbox readable = {
            {geometry_place(&frame, line), frame.rotation}, line.height, 1, 1, ALIGN_CENTER, false};
        buf_truncate(&renderer->text, 0);
        gs1_write_readable(&renderer->label->data->items[symbol->first], symbol->count,
                           &renderer->text);
        textbox_write(&readable, renderer->text.data, node->charset, renderer->out);
    }
}

static void write_matrix(const struct renderer *renderer, const struct node *node)
{
    const struct layout *layout = renderer->label->layout;
    struct rect box = geometry_frame_in_dots(&node->symbol.frame, renderer->dpi).box;
    int size = layout->matrix->size * layout->matrix_module;
    graphic_write_matrix(layout->matrix, box.x + (box.width - size) / 2,
                         box.y + (box.height - size) / 2, layout->matrix_module, renderer->out);
}

static bool holds(struct renderer *renderer, const struct node *condition)
{
    if (condition->piece_count)
        return compose(renderer, condition);
    return renderer->label->layout->rows.count > (size_t)condition->number;
}

void render_zpl(const struct label *label, const char *attempt, struct buf *out,
                struct faults *warnings)
{
    const struct plan *plan = label->plan;
    struct renderer renderer = {
        .label = label,
        .template = plan->template,
        .source = {&plan->job, label->data, label->serial, label->sequence, &label->bits},
        .dpi = plan->setup.dpi,
        .out = out,
        .warnings = warnings,
    };
    buf_reserve(&renderer.text, 0);
    if (out)
        buf_reserve(out, 3000);
    for (size_t next = 0; next < plan->template->node_count;) {
        const struct node *node = &plan->template->nodes[next++];
        bool is_drawing =
            node->kind <= NODE_LENGTH || (node->kind >= NODE_BARCODE && node->kind <= NODE_RFID);
        if (is_drawing && !out)
            continue;
        switch (node->kind) {
        case NODE_ZPL:
            buf_add(out, node->pieces[0].literal, (size_t)node->number);
            break;
        case NODE_LENGTH:
            buf_add_number(out, geometry_dots(node->number, renderer.dpi));
            break;
        case NODE_FIELD:
            write_field(&renderer, node);
            break;
        case NODE_BOX:
            write_box(&renderer, node);
            break;
        case NODE_BARCODE:
            write_barcode(&renderer, node);
            break;
        case NODE_MATRIX:
            write_matrix(&renderer, node);
            break;
        case NODE_RFID:
            rfid_write(label, attempt, out);
            break;
        case NODE_IF:
            next = holds(&renderer, node) ? next : node->jump;
            break;
        case NODE_ELSE:
            next = node->jump;
            break;
        case NODE_END:
        case NODE_DPI:
            break;
        }
    }
    buf_free(&renderer.text);
}
