#include "layout/part.h"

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
