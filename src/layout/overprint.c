#include "layout/overprint.h"

#include <stdlib.h>

#include "base/mem.h"
#include "base/text.h"
#include "picture/picture.h"

struct search {
    struct overprint *cover;
    const char *zpl;
};

void overprint_add_area(struct overprint *cover, struct rect area, size_t place, int line)
{
    cover->areas = mem_grow(cover->areas, cover->count, sizeof *cover->areas);
    cover->areas[cover->count++] =
        (struct overprint_area){.area = area, .place = place, .line = line};
}

static void add_patch(struct overprint_area *kept, const struct picture_patch *patch, size_t place)
{
    if (!kept->ink.bytes)
        kept->ink = canvas_new(kept->area.width, kept->area.height);
    struct rect area = patch->area;
    area.x -= kept->area.x;
    area.y -= kept->area.y;
    canvas_fill(&kept->ink, area, patch->ink);
    kept->is_erased |= patch->ink == INK_WHITE && place >= kept->place;
    text_copy(kept->field, sizeof kept->field, patch->field, 1 + strcspn(patch->field + 1, "^~\n"));
}

static void visit(void *context, const struct picture_patch *patch)
{
    const struct search *search = context;
    for (size_t i = 0; i < search->cover->count; i++)
        if (geometry_overlap(patch->area, search->cover->areas[i].area))
            add_patch(&search->cover->areas[i], patch, (size_t)(patch->field - search->zpl));
}

static bool has_ink(const struct canvas *canvas)
{
    for (size_t i = 0; i < canvas_row_bytes(canvas) * (size_t)canvas->height; i++)
        if (canvas->bytes[i])
            return true;
    return false;
}

const struct overprint_area *overprint_find(struct overprint *cover, const char *zpl, int dpi)
{
    picture_find_patches(zpl, dpi, visit, &(struct search){cover, zpl});
    for (size_t i = 0; i < cover->count; i++)
        if (cover->areas[i].is_erased || has_ink(&cover->areas[i].ink))
            return &cover->areas[i];
    return NULL;
}

void overprint_free(struct overprint *cover)
{
    for (size_t i = 0; i < cover->count; i++)
        free(cover->areas[i].ink.bytes);
    free(cover->areas);
    *cover = (struct overprint){0};
}
