#include "shaping/script.h"

#include <math.h>
#include <raqm.h>
#include <stdlib.h>
#include <sys/param.h>
#include <unictype.h>
#include FT_OUTLINE_H

#include "base/mem.h"
#include "base/utf8.h"
#include "shaping/bidi.h"
#include "zpl/font.h"

enum {
    INK_SHARE = 108, /* of 255, by which an outline must cover a dot to blacken it */
    /* A pile of marks that goes beyond these would shrink all other letters to nothing. */
    ASCENT_MAX = TYPEFACE_EM * 3 / 2,
    DESCENT_MAX = TYPEFACE_EM * 3 / 4,
};

static bool is_invisible(uint32_t point)
{
    return point == '\n' || uc_is_property_default_ignorable_code_point(point);
}

/* Spaces and marks stay in the font before them, since shaping stops where the font changes. */
static FT_Face choose_face(uint32_t point, FT_Face before, bool is_bold)
{
    bool clings = point == ' ' || uc_is_general_category(point, UC_CATEGORY_M);
    if (before && (is_invisible(point) || (clings && FT_Get_Char_Index(before, point))))
        return before;
    const struct typeface *found = typeface_find(is_invisible(point) ? ' ' : point, is_bold);
    return found ? found->face : NULL;
}

/* What no font has is left to show as the empty box of another. */
static bool choose_faces(struct script *script, FT_Face fallback, bool is_bold)
{
    bool helps = false;
    for (size_t i = 0; i < script->count; i++) {
        uint32_t point = script->points[i];
        FT_Face face = choose_face(point, i ? script->faces[i - 1] : NULL, is_bold);
        script->faces[i] = face ? face : fallback;
        if (!face && !script->missing)
            script->missing = point;
        helps |= face && point != '\n' && (point == '\\' || !font_has(point));
    }
    return helps;
}

static const char *guess_language(const struct script *script)
{
    for (size_t i = 0; i < script->count; i++) {
        if (script->points[i] >= 0x3041 && script->points[i] <= 0x30FA)
            return "ja";
        if (script->points[i] >= 0xAC00 && script->points[i] <= 0xD7A3)
            return "ko";
    }
    return NULL;
}

/* Unicode's bidirectional algorithm, P2: a paragraph's first strong character decides. */
bool script_runs_leftwards(const struct script *script, struct script_line line)
{
    size_t at = line.from;
    while (at && script->points[at - 1] != '\n')
        at--;
    while (at < script->count && script->points[at] != '\n' && !bidi_direction(script->points[at]))
        at++;
    return at < script->count && bidi_direction(script->points[at]) < 0;
}

/* A line's glyphs, from left to right. The owner destroys raqm, which holds them. */
struct glyphs {
    raqm_t *raqm;
    raqm_glyph_t *items;
    size_t count;
};

static struct glyphs shape(const struct script *script, struct script_line line)
{
    struct glyphs glyphs = {.raqm = raqm_create()};
    size_t length = line.to - line.from;
    if (!length)
        return glyphs;
    if (!glyphs.raqm || !raqm_set_text(glyphs.raqm, script->points + line.from, length))
        abort(); /* out of memory */
    for (size_t i = 0; i < length; i++)
        raqm_set_freetype_face_range(glyphs.raqm, script->faces[line.from + i], i, 1);
    raqm_set_freetype_load_flags(glyphs.raqm, TYPEFACE_LOAD_FLAGS);
    raqm_set_par_direction(glyphs.raqm, script_runs_leftwards(script, line) ? RAQM_DIRECTION_RTL
                                                                            : RAQM_DIRECTION_LTR);
    /* Without one, HarfBuzz would take the language of the process. */
    raqm_set_language(glyphs.raqm, script->language ? script->language : "und", 0, length);
    if (!raqm_layout(glyphs.raqm))
        abort(); /* out of memory */
    glyphs.items = raqm_get_glyphs(glyphs.raqm, &glyphs.count);
    return glyphs;
}

static void measure(struct script *script, struct script_line paragraph)
{
    struct glyphs glyphs = shape(script, paragraph);
    for (size_t i = 0; i < glyphs.count; i++) {
        const raqm_glyph_t *glyph = &glyphs.items[i];
        script->advances[paragraph.from + glyph->cluster] += glyph->x_advance;
        if (FT_Load_Glyph(glyph->ftface, glyph->index, TYPEFACE_LOAD_FLAGS))
            continue;
        const FT_Glyph_Metrics *ink = &glyph->ftface->glyph->metrics;
        script->ascent = MAX(script->ascent, glyph->y_offset + ink->horiBearingY);
        script->descent = MAX(script->descent, ink->height - ink->horiBearingY - glyph->y_offset);
    }
    script->ascent = MIN(script->ascent, ASCENT_MAX);
    script->descent = MIN(script->descent, DESCENT_MAX);
    raqm_destroy(glyphs.raqm);
}

bool script_open(const char *text, bool is_bold, struct script *script)
{
    size_t most = strlen(text) + 1;
    *script = (struct script){
        .points = mem_alloc(most * sizeof *script->points),
        .faces = mem_alloc(most * sizeof(FT_Face)),
        .advances = mem_alloc(most * sizeof *script->advances),
    };
    while (*text)
        script->points[script->count++] = utf8_next(&text);
    const struct typeface *fallback = typeface_find(' ', is_bold);
    if (!fallback)
        return false;
    bool helps = choose_faces(script, fallback->face, is_bold);
    script->language = guess_language(script);
    for (size_t from = 0, to = 0; from < script->count; from = ++to) {
        while (to < script->count && script->points[to] != '\n')
            to++;
        measure(script, (struct script_line){from, to, 0});
    }
    return helps;
}

void script_free(struct script *script)
{
    free(script->points);
    free(script->faces);
    free(script->advances);
}

/* FreeType counts rows upwards, from the canvas's lower edge. */
static void ink_spans(int y, int count, const FT_Span *spans, void *context)
{
    struct canvas *canvas = context;
    for (const FT_Span *span = spans; span < spans + count; span++)
        if (span->coverage >= INK_SHARE)
            canvas_span(canvas, canvas->height - 1 - y, span->x, span->x + span->len, INK_BLACK);
}

/* x and y are in 64ths of a dot. */
static void draw_glyph(const raqm_glyph_t *glyph, const struct script_pen *pen, int x, int y,
                       struct canvas *canvas)
{
    FT_GlyphSlot slot = glyph->ftface->glyph;
    if (FT_Load_Glyph(glyph->ftface, glyph->index, TYPEFACE_LOAD_FLAGS) ||
        slot->format != FT_GLYPH_FORMAT_OUTLINE)
        return;
    FT_Fixed wide = lround(0x10000 * 64 * pen->em_wide / TYPEFACE_EM);
    FT_Fixed high = lround(0x10000 * 64 * pen->em_high / TYPEFACE_EM);
    int cosine = geometry_cosine(pen->rotation);
    int sine = geometry_cosine(pen->rotation + 270);
    FT_Outline_Transform(&slot->outline,
                         &(FT_Matrix){wide * cosine, high * sine, -wide * sine, high * cosine});
    const struct frame fine = {{0, 0, 64 * canvas->width, 64 * canvas->height}, pen->rotation};
    struct rect origin = geometry_place(&fine, (struct rect){x, y, 0, 0});
    FT_Outline_Translate(&slot->outline, origin.x, fine.box.height - origin.y);
    FT_Raster_Params raster = {
        .flags = FT_RASTER_FLAG_AA | FT_RASTER_FLAG_DIRECT | FT_RASTER_FLAG_CLIP,
        .gray_spans = ink_spans,
        .user = canvas,
        .clip_box = {0, 0, canvas->width, canvas->height},
    };
    FT_Outline_Render(slot->library, &slot->outline, &raster);
}

void script_draw(const struct script *script, struct script_line line, struct script_pen pen,
                 struct canvas *canvas)
{
    struct glyphs glyphs = shape(script, line);
    double wide = 64 * pen.em_wide / TYPEFACE_EM;
    double high = 64 * pen.em_high / TYPEFACE_EM;
    double x = 64 * pen.x;
    for (size_t i = 0; i < glyphs.count; i++) {
        const raqm_glyph_t *glyph = &glyphs.items[i];
        draw_glyph(glyph, &pen, (int)lround(x + wide * glyph->x_offset),
                   64 * pen.y - (int)lround(high * glyph->y_offset), canvas);
        x += wide * glyph->x_advance;
    }
    raqm_destroy(glyphs.raqm);
}
