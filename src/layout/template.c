#include "layout/template.h"

#include <stdlib.h>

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
