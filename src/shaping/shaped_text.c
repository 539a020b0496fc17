#include "shaping/shaped_text.h"

#include <fribidi.h>
#include <math.h>
#include <stdlib.h>
#include <sys/param.h>
#include <unictype.h>
#include FT_OUTLINE_H

#include "base/mem.h"
#include "base/utf8.h"
#include "shaping/bidi.h"
#include "zpl/font.h"

enum {
    /* Limits on a line's ascent and descent, so that stacked accents do not shrink all the text. */
    ASCENT_MAX = TYPEFACE_EM * 3 / 2,
    DESCENT_MAX = TYPEFACE_EM * 3 / 4,
    INK_SHARE = 108, /* an outline must cover this many 255ths of a dot to blacken it */
};

static bool is_invisible(uint32_t point)
{
    return point == '\n' || uc_is_property_default_ignorable_code_point(point);
}

/* Returns a character's font. Spaces and accents stay in `before`, as a change splits shaping. */
static const struct typeface *choose_face(uint32_t point, const struct typeface *before,
                                          bool is_bold)
{
    bool clings = point == ' ' || uc_is_general_category(point, UC_CATEGORY_M);
    if (before && (is_invisible(point) || (clings && FT_Get_Char_Index(before->face, point))))
        return before;
    return typeface_find(is_invisible(point) ? ' ' : point, is_bold);
}

/* Picks each character's font. Returns whether one was found for any that the printer lacks. */
static bool choose_faces(struct shaped_text *script, const struct typeface *fallback, bool is_bold)
{
    bool helps = false;
    for (size_t i = 0; i < script->count; i++) {
        uint32_t point = script->points[i];
        const struct typeface *face = choose_face(point, i ? script->faces[i - 1] : NULL, is_bold);
        script->faces[i] = face ? face : fallback;
        if (!face && !script->missing)
            script->missing = point;
        helps |= face && point != '\n' && (point == '\\' || !font_has(point));
    }
    return helps;
}

static const char *guess_language(const struct shaped_text *script)
{
    for (size_t i = 0; i < script->count; i++) {
        if (script->points[i] >= 0x3041 && script->points[i] <= 0x30FA)
            return "ja";
        if (script->points[i] >= 0xAC00 && script->points[i] <= 0xD7A3)
            return "ko";
    }
    return "und";
}

/* By UAX #9, rule P2: the first letter with a direction decides that of its paragraph. */
bool shaped_text_runs_leftwards(const struct shaped_text *script, struct shaped_line line)
{
    size_t at = line.from;
    while (at && script->points[at - 1] != '\n')
        at--;
    while (at < script->count && script->points[at] != '\n' && !bidi_direction(script->points[at]))
        at++;
    return at < script->count && bidi_direction(script->points[at]) < 0;
}

struct glyph {
    FT_Face face;
    unsigned index; /* the glyph's number in the face */
    size_t cluster; /* the index in the text of the first character that the glyph shows */
    hb_glyph_position_t position;
};

/* A line's glyphs, from left to right. The caller frees items. */
struct glyphs {
    struct glyph *items;
    size_t count;
};

/* Characters of a line that have one direction, writing system and font. */
struct run {
    int start; /* the index of the run's first character within its line */
    int length;
    bool is_leftwards;
    hb_script_t system;
};

static void shape_run(const struct shaped_text *script, struct shaped_line line, struct run run,
                      struct glyphs *glyphs)
{
    const struct typeface *typeface = script->faces[line.from + (size_t)run.start];
    hb_buffer_t *buffer = hb_buffer_create();
    hb_buffer_add_utf32(buffer, script->points + line.from, (int)(line.to - line.from),
                        (unsigned)run.start, run.length);
    hb_buffer_set_flags(buffer, HB_BUFFER_FLAG_BOT | HB_BUFFER_FLAG_EOT);
    hb_buffer_set_direction(buffer, run.is_leftwards ? HB_DIRECTION_RTL : HB_DIRECTION_LTR);
    hb_buffer_set_script(buffer, run.system);
    hb_buffer_set_language(buffer, hb_language_from_string(script->language, -1));
    hb_shape(typeface->shaper, buffer, NULL, 0);
    const hb_glyph_info_t *infos = hb_buffer_get_glyph_infos(buffer, NULL);
    const hb_glyph_position_t *positions = hb_buffer_get_glyph_positions(buffer, NULL);
    for (unsigned i = 0; i < hb_buffer_get_length(buffer); i++) {
        glyphs->items = mem_grow(glyphs->items, glyphs->count, sizeof *glyphs->items);
        glyphs->items[glyphs->count++] = (struct glyph){typeface->face, infos[i].codepoint,
                                                        line.from + infos[i].cluster, positions[i]};
    }
    hb_buffer_destroy(buffer);
}

/* Returns a character's index among the paired signs, which is odd for a closing one; or -1. */
static int find_paired_sign(uint32_t point)
{
    static const uint32_t signs[] = U"()<>[]{}«»‘’“”‹›〈〉《》「」『』【】〔〕〖〗〘〙〚〛";
    for (int i = 0; signs[i]; i++)
        if (signs[i] == point)
            return i;
    return -1;
}

/* Spaces, digits and accents take the writing system of the letter before them, or at the line's
 * start that of the first letter. A closing bracket or quote takes that of its opening one (UAX
 * #24, 5.1). Kerning stops where the system changes, so stored labels depend on these rules. */
static void find_writing_systems(const uint32_t *points, int count, hb_script_t *systems)
{
    int *opened = mem_alloc((size_t)count * sizeof *opened); /* a stack of indexes into points */
    int depth = 0;
    for (int i = 0; i < count; i++) {
        systems[i] = hb_unicode_script(hb_unicode_funcs_get_default(), points[i]);
        if (systems[i] != HB_SCRIPT_COMMON && systems[i] != HB_SCRIPT_INHERITED)
            continue;
        systems[i] = i ? systems[i - 1] : HB_SCRIPT_COMMON;
        int sign = i ? find_paired_sign(points[i]) : -1;
        bool closes = sign >= 0 && sign % 2;
        if (sign >= 0 && !closes)
            opened[depth++] = i;
        while (closes && depth && find_paired_sign(points[opened[depth - 1]]) != sign - 1)
            depth--;
        if (closes && depth)
            systems[i] = systems[opened[depth - 1]];
    }
    free(opened);
    for (int i = count - 2; i >= 0; i--)
        if (systems[i] == HB_SCRIPT_COMMON)
            systems[i] = systems[i + 1];
}

/* Runs Unicode's bidirectional algorithm (UAX #9). Fills `levels` with each character's level, odd
 * for right-to-left text, and `order` with the characters' indexes from left to right. */
static void order_line(const struct shaped_text *script, struct shaped_line line,
                       FriBidiLevel *levels, FriBidiStrIndex *order)
{
    const uint32_t *points = script->points + line.from;
    int count = (int)(line.to - line.from);
    FriBidiParType base =
        shaped_text_runs_leftwards(script, line) ? FRIBIDI_PAR_RTL : FRIBIDI_PAR_LTR;
    FriBidiCharType *types = mem_alloc((size_t)count * sizeof *types);
    FriBidiBracketType *brackets = mem_alloc((size_t)count * sizeof *brackets);
    fribidi_get_bidi_types(points, count, types);
    fribidi_get_bracket_types(points, count, types, brackets);
    for (int i = 0; i < count; i++)
        order[i] = i;
    if (!fribidi_get_par_embedding_levels_ex(types, brackets, count, &base, levels) ||
        !fribidi_reorder_line(0, types, count, 0, base, levels, NULL, order))
        abort(); /* out of memory */
    free(types);
    free(brackets);
}

static struct glyphs shape(const struct shaped_text *script, struct shaped_line line)
{
    struct glyphs glyphs = {0};
    int count = (int)(line.to - line.from);
    if (!count)
        return glyphs;
    FriBidiLevel *levels = mem_alloc((size_t)count * sizeof *levels);
    FriBidiStrIndex *order = mem_alloc((size_t)count * sizeof *order);
    hb_script_t *systems = mem_alloc((size_t)count * sizeof *systems);
    const struct typeface **faces = script->faces + line.from;
    order_line(script, line, levels, order);
    find_writing_systems(script->points + line.from, count, systems);
    for (int from = 0, to = 0; from < count; from = to) {
        int first = order[from];
        while (to < count && levels[order[to]] == levels[first] &&
               systems[order[to]] == systems[first] && faces[order[to]] == faces[first])
            to++;
        struct run run = {MIN(first, order[to - 1]), to - from, levels[first] % 2, systems[first]};
        shape_run(script, line, run, &glyphs);
    }
    free(levels);
    free(order);
    free(systems);
    return glyphs;
}

static void measure_ink(struct shaped_text *script, const struct glyph *glyph)
{
    if (FT_Load_Glyph(glyph->face, glyph->index, TYPEFACE_LOAD_FLAGS))
        return;
    const FT_Glyph_Metrics *ink = &glyph->face->glyph->metrics;
    long top = glyph->position.y_offset + ink->horiBearingY;
    script->ascent = MIN(MAX(script->ascent, top), ASCENT_MAX);
    script->descent = MIN(MAX(script->descent, ink->height - top), DESCENT_MAX);
}

/* Sets each character's advance, and the ascent and descent of the whole text. */
static void measure(struct shaped_text *script)
{
    for (size_t from = 0, to = 0; from < script->count; from = ++to) {
        while (to < script->count && script->points[to] != '\n')
            to++;
        struct glyphs glyphs = shape(script, (struct shaped_line){from, to, 0});
        for (size_t i = 0; i < glyphs.count; i++) {
            script->advances[glyphs.items[i].cluster] += glyphs.items[i].position.x_advance;
            measure_ink(script, &glyphs.items[i]);
        }
        free(glyphs.items);
    }
}

bool shaped_text_open(const char *text, bool is_bold, struct shaped_text *script)
{
    size_t most = strlen(text) + 1;
    *script = (struct shaped_text){
        .points = mem_alloc(most * sizeof *script->points),
        .faces = mem_alloc(most * sizeof(struct typeface *)),
        .advances = mem_alloc(most * sizeof *script->advances),
    };
    while (*text)
        script->points[script->count++] = utf8_next(&text);
    const struct typeface *fallback = typeface_find(' ', is_bold);
    if (!fallback)
        return false;
    bool helps = choose_faces(script, fallback, is_bold);
    script->language = guess_language(script);
    measure(script);
    return helps;
}

void shaped_text_free(struct shaped_text *script)
{
    free(script->points);
    free(script->faces);
    free(script->advances);
}

/* FreeType's callback for filled spans. It counts rows upwards, from the canvas's lower edge. */
static void ink_spans(int y, int count, const FT_Span *spans, void *context)
{
    struct canvas *canvas = context;
    for (const FT_Span *span = spans; span < spans + count; span++)
        if (span->coverage >= INK_SHARE)
            canvas_span(canvas, canvas->height - 1 - y, span->x, span->x + span->len, INK_BLACK);
}

/* Draws a glyph with its origin at x and y, which are in 64ths of a dot. */
static void draw_glyph(const struct glyph *glyph, const struct shaped_pen *pen, int x, int y,
                       struct canvas *canvas)
{
    FT_GlyphSlot slot = glyph->face->glyph;
    if (FT_Load_Glyph(glyph->face, glyph->index, TYPEFACE_LOAD_FLAGS) ||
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

void shaped_text_draw(const struct shaped_text *script, struct shaped_line line,
                      struct shaped_pen pen, struct canvas *canvas)
{
    struct glyphs glyphs = shape(script, line);
    double wide = 64 * pen.em_wide / TYPEFACE_EM;
    double high = 64 * pen.em_high / TYPEFACE_EM;
    double x = 64 * pen.x;
    for (size_t i = 0; i < glyphs.count; i++) {
        const struct glyph *glyph = &glyphs.items[i];
        draw_glyph(glyph, &pen, (int)lround(x + wide * glyph->position.x_offset),
                   64 * pen.y - (int)lround(high * glyph->position.y_offset), canvas);
        x += wide * glyph->position.x_advance;
    }
    free(glyphs.items);
}
