#include "label/render_symbol.h"

#include "layout/graphic.h"

static struct frame frame_of(const struct renderer *renderer, const struct part *part)
{
    return geometry_frame_in_dots(&part->symbol.frame, renderer->dpi);
}

static bool report_area(const struct renderer *renderer, const struct part *part, struct rect area)
{
    if (renderer->cover)
        cover_add(renderer->cover, part_from_home(part, area, renderer->dpi), renderer->out->length,
                  part->line);
    return renderer->cover;
}

bool render_symbol_report_area(const struct renderer *renderer, const struct part *part,
                               struct rect area)
{
    struct frame frame = frame_of(renderer, part);
    return report_area(renderer, part, geometry_place(&frame, area));
}

void render_symbol_line(const struct renderer *renderer, const struct part *part, struct rect area,
                        const char *text)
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
        if (report_area(renderer, part, geometry_place(&frame, clear)))
            continue;
        graphic_write_row(&symbol->row, geometry_place(&frame, bars), frame.rotation,
                          renderer->out);
        buf_truncate(&renderer->text, 0);
        gs1_write_readable(&renderer->label->data->items[symbol->first], symbol->count,
                           &renderer->text);
        render_symbol_line(renderer, part,
                           fit_text_area(&part->symbol, renderer->dpi, i, fit->count),
                           renderer->text.data);
    }
}

void render_symbol_square(const struct renderer *renderer, const struct part *part,
                          const struct barcode_matrix *matrix, int module, int quiet)
{
    struct rect box = frame_of(renderer, part).box;
    int size = matrix->size * module;
    int x = box.x + (box.width - size) / 2;
    int y = box.y + (box.height - size) / 2;
    int margin = quiet * module;
    struct rect clear = {x - margin, y - margin, size + 2 * margin, size + 2 * margin};
    if (!report_area(renderer, part, clear))
        graphic_write_matrix(matrix, x, y, module, renderer->out);
}

void render_symbol_matrix(const struct renderer *renderer, const struct part *part)
{
    const struct symbols *symbols = renderer->label->symbols;
    render_symbol_square(renderer, part, symbols->matrix, symbols->matrix_module, 1);
}
