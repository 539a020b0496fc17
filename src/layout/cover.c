#include "layout/cover.h"

#include <stdlib.h>

#include "base/mem.h"
#include "base/text.h"
#include "picture/picture.h"

struct search {
    struct cover *cover;
    const char *zpl;
};

void cover_add(struct cover *cover, struct rect area, size_t place, int line)
{
    cover->areas = mem_grow(cover->areas, cover->count, sizeof *cover->areas);
    cover->areas[cover->count++] = (struct cover_area){.area = area, .place = place, .line = line};
}

static void take_mark(struct cover_area *kept, const struct picture_mark *mark, size_t place)
{
    if (!kept->ink.bytes)
        kept->ink = canvas_new(kept->area.width, kept->area.height);
    struct rect area = mark->area;
    area.x -= kept->area.x;
    area.y -= kept->area.y;
    canvas_fill(&kept->ink, area, mark->ink);
    kept->is_erased |= mark->ink == INK_WHITE && place >= kept->place;
    text_copy(kept->field, sizeof kept->field, mark->field, 1 + strcspn(mark->field + 1, "^~\n"));
}

static void visit(void *context, const struct picture_mark *mark)
{
    const struct search *search = context;
    for (size_t i = 0; i < search->cover->count; i++)
        if (geometry_overlap(mark->area, search->cover->areas[i].area))
            take_mark(&search->cover->areas[i], mark, (size_t)(mark->field - search->zpl));
}

static bool has_ink(const struct canvas *canvas)
{
    for (size_t i = 0; i < canvas_row_bytes(canvas) * (size_t)canvas->height; i++)
        if (canvas->bytes[i])
            return true;
    return false;
}

const struct cover_area *cover_find(struct cover *cover, const char *zpl, int dpi)
{
    picture_find_marks(zpl, dpi, visit, &(struct search){cover, zpl});
    for (size_t i = 0; i < cover->count; i++)
        if (cover->areas[i].is_erased || has_ink(&cover->areas[i].ink))
            return &cover->areas[i];
    return NULL;
}

void cover_free(struct cover *cover)
{
    for (size_t i = 0; i < cover->count; i++)
        free(cover->areas[i].ink.bytes);
    free(cover->areas);
    *cover = (struct cover){0};
}
