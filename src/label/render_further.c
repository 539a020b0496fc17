#include "label/render_further.h"

#include <sys/param.h>

#include "base/text.h"
#include "label/extra_symbol.h"
#include "label/render_symbol.h"
#include "layout/graphic.h"

/* In modules. */
enum {
    GUARD_REACH = 5, /* General Specifications 5.2.3.2 */
    DIGIT_HEIGHT_MAX = 10,
};

/* A linear symbol, in dots as the content of its box sees them. */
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

/* They keep a beam that leaves through the top or the bottom from reading a shorter number. */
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
        render_symbol_line(drawn->renderer, drawn->part, area, text);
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
    if (render_symbol_report_area(renderer, part, clear))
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
        render_symbol_line(renderer, part, line, renderer->text.data);
}

void render_further_symbol(struct renderer *renderer, const struct part *part)
{
    struct extra_symbol symbol;
    if (!extra_symbol_make(renderer, part, &symbol) || !renderer->out)
        return;
    if (part->symbology->kind == KIND_QR)
        render_symbol_square(renderer, part, &symbol.matrix, symbol.module,
                             part->symbology->quiet_before);
    else
        write_row(renderer, part, &symbol);
}
