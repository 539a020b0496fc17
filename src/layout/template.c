#include "layout/template.h"

#include <stdlib.h>
#include <sys/param.h>

#include "base/mem.h"

struct piece *part_add_piece(struct part *part)
{
    part->pieces = mem_grow(part->pieces, part->piece_count, sizeof *part->pieces);
    return &part->pieces[part->piece_count++];
}

void part_free(struct part *part)
{
    for (size_t i = 0; i < part->piece_count; i++)
        free(part->pieces[i].literal);
    free(part->pieces);
    part->pieces = NULL;
    part->piece_count = 0;
}

struct rect part_from_home(const struct part *part, struct rect area, int dpi)
{
    area.x += part_dots(part->home_x, dpi);
    area.y += part_dots(part->home_y, dpi);
    return area;
}

struct rect part_footprint(const struct part *part, size_t symbols, int dpi)
{
    struct frame frame =
        geometry_frame_in_dots(part_is_symbol(part) ? &part->symbol.frame : &part->text.frame, dpi);
    struct rect area = geometry_inside(&frame);
    if (part->kind == PART_BARCODE) {
        size_t count = MAX(1, MIN(symbols, fit_capacity(&part->symbol, dpi)));
        area.y = fit_bars_area(&part->symbol, dpi, 0, count).y;
        area.height -= area.y;
    }
    return part_from_home(part, geometry_place(&frame, area), dpi);
}

void template_free(struct template *template)
{
    for (size_t i = 0; i < template->part_count; i++)
        part_free(&template->parts[i]);
    free(template->parts);
    free(template->texts);
    free(template->named.items);
    free(template->symbols);
    free(template->source);
    buf_free(&template->cover_remark);
    buf_free(&template->left_out);
}

bool template_has_text(const struct template *template, const char *name)
{
    for (size_t i = 0; i < template->text_count; i++)
        if (!strcmp(template->texts[i], name))
            return true;
    return false;
}

bool template_holds(const struct template *template, struct rect area, int dpi)
{
    int width = part_dots(template->width, dpi);
    int height = part_dots(template->height, dpi);
    return area.x >= 0 && (!width || area.x + area.width <= width) &&
           (!height || area.y + area.height <= height);
}

bool template_excludes(const struct template *template, const struct part *one,
                       const struct part *other)
{
    const struct part *parts = template->parts;
    const struct part *first = one < other ? one : other;
    const struct part *second = one < other ? other : one;
    for (const struct part *part = parts; part < first; part++) {
        const struct part *turn = part->kind == PART_IF ? &parts[part->jump - 1] : part;
        if (turn->kind == PART_ELSE && first < turn && turn < second && second < parts + turn->jump)
            return true;
    }
    return false;
}
