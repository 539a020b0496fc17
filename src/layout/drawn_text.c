#include "layout/drawn_text.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/param.h>

#include "base/mem.h"
#include "base/utf8.h"
#include "layout/graphic.h"
#include "shaping/line_break.h"
#include "zpl/font.h"

enum {
    /* The smallest legible font sizes, in dots to the em. */
    LEAST_EM = 13,
    LEAST_DENSE_EM = 16,         /* the least for Chinese or Thai, whose strokes would merge */
    LEAST_BOLD_EM = 24,          /* the least at which Chinese or Thai may be bold */
    LINE_GAP = TYPEFACE_EM / 12, /* the space between the ink of two lines */
    MARGIN = TYPEFACE_EM / 16,   /* spare width at both ends of a line, for overhanging ink */
    CACHE_ENTRIES = 32,
    CACHE_ENTRY_BYTES_MAX = 64 << 10,
};

struct setter {
    const struct textbox *box;
    struct rect room;
    struct shaped_text script;
    struct line_breaker wrap;
    bool is_dense;
    int size; /* the text's size, as the height of one line in dots */
};

/* Returns a line's height in font units. Tall accents add to it, so such text is set smaller. */
static long line_height(const struct setter *setter)
{
    return MAX(TYPEFACE_EM, setter->script.ascent + setter->script.descent + LINE_GAP);
}

/* Returns the dots per font unit at the current size. */
static double scale(const struct setter *setter)
{
    return setter->size / (double)line_height(setter);
}

static double stretch(const struct textbox *box)
{
    return box->percent_wide ? box->percent_wide / 100.0 : 1;
}

static double scale_along(const struct setter *setter)
{
    return scale(setter) * stretch(setter->box);
}

static int least_em(const struct setter *setter)
{
    return setter->is_dense ? LEAST_DENSE_EM : LEAST_EM;
}

static long line_room(const struct setter *setter)
{
    return (long)(setter->room.width / scale_along(setter)) - 2L * MARGIN;
}

static int most_lines(const struct setter *setter)
{
    int gap = setter->box->line_gap;
    return MAX(1, MIN(setter->box->lines, (setter->room.height + gap) / (setter->size + gap)));
}

static bool fits(struct setter *setter, bool whole_words)
{
    size_t next = 0;
    struct shaped_line line;
    for (int left = most_lines(setter); left && next < setter->script.count; left--)
        if (!line_break_take(&setter->wrap, &next, line_room(setter), &line) && whole_words)
            return false;
    return next == setter->script.count;
}

static void choose_size(struct setter *setter)
{
    int legible = (int)((least_em(setter) * line_height(setter) + TYPEFACE_EM - 1) / TYPEFACE_EM);
    int least = MIN(MAX(setter->box->min, legible), MAX(1, setter->room.height));
    setter->size = MAX(setter->box->size, least);
    while (setter->size > least && !fits(setter, true))
        setter->size = MAX(least, setter->size - 1 - setter->size / 32);
}

static void close_text(struct setter *setter)
{
    line_break_free(&setter->wrap);
    shaped_text_free(&setter->script);
}

static bool open_text(struct setter *setter, const char *text, bool is_bold)
{
    close_text(setter);
    setter->wrap.script = &setter->script;
    return shaped_text_open(text, is_bold, &setter->script);
}

/* Whether the text has a character beyond Latin, Greek, Cyrillic and their punctuation. */
static bool is_dense(const char *text)
{
    while (*text) {
        uint32_t point = utf8_next(&text);
        if (point >= 0x590 && (point < 0x1D00 || point >= 0x2E80))
            return true;
    }
    return false;
}

/* Shapes and sizes the text, in bold unless is_dense() and small. Fails as shaped_text_open(). */
static bool choose_font(struct setter *setter, const char *text, bool *is_bold)
{
    setter->is_dense = is_dense(text);
    *is_bold = !setter->is_dense || setter->box->size >= LEAST_BOLD_EM;
    if (!open_text(setter, text, *is_bold))
        return false;
    choose_size(setter);
    if (!*is_bold || !setter->is_dense || scale(setter) * TYPEFACE_EM >= LEAST_BOLD_EM)
        return true;
    *is_bold = false;
    if (!open_text(setter, text, false))
        return false;
    choose_size(setter);
    return true;
}

/* Shortens the text to what fits the box, ending in "...", and shapes it again. */
static void cut(struct setter *setter, const char *text, bool is_bold)
{
    size_t next = 0;
    struct shaped_line line;
    for (int left = most_lines(setter) - 1; left; left--)
        line_break_take(&setter->wrap, &next, line_room(setter), &line);
    /* 1.5 em are left for the "...", and for the wider form that a last letter may take. */
    line = line_break_fill(&setter->wrap, next, line_room(setter) - 3L * TYPEFACE_EM / 2);
    const char *end = text;
    for (size_t i = 0; i < line.to; i++)
        utf8_next(&end);
    struct buf kept = {0};
    buf_add(&kept, text, (size_t)(end - text));
    buf_add_text(&kept, "...");
    const struct shaped_text whole = setter->script;
    open_text(setter, kept.data, is_bold);
    setter->script.ascent = whole.ascent;
    setter->script.descent = whole.descent;
    buf_free(&kept);
}

/* Returns the dots from a line's top to its baseline: as in font 0, if the ink then fits in. */
static int baseline(const struct setter *setter)
{
    double lowest = setter->size - scale(setter) * (double)setter->script.descent;
    double highest = scale(setter) * (double)setter->script.ascent;
    return (int)lround(MIN(lowest, MAX(highest, setter->size * FONT_BASELINE / 100.0)));
}

static void draw_line(const struct setter *setter, struct shaped_line line, int top,
                      struct canvas *canvas)
{
    const struct textbox *box = setter->box;
    bool is_mirrored =
        box->align == ALIGN_LEFT && shaped_text_runs_leftwards(&setter->script, line);
    long before = (line_room(setter) - line.width) * (is_mirrored ? ALIGN_RIGHT : box->align) / 2;
    struct shaped_pen pen = {scale_along(setter) * (double)(MARGIN + before),
                             top + baseline(setter), scale_along(setter) * TYPEFACE_EM,
                             scale(setter) * TYPEFACE_EM, box->frame.rotation};
    shaped_text_draw(&setter->script, line, pen, canvas);
}

/* Returns the number of lines, and sets *width to that of the widest, in dots. */
static int count_lines(struct setter *setter, int *width)
{
    int count = 0;
    struct shaped_line line;
    for (size_t next = 0; next < setter->script.count && count < most_lines(setter); count++) {
        line_break_take(&setter->wrap, &next, line_room(setter), &line);
        *width =
            MAX(*width, (int)ceil(scale_along(setter) * (double)(line.width + 2L * MARGIN)) + 1);
    }
    return count;
}

static void write_lines(struct setter *setter, int count, struct buf *out)
{
    const struct textbox *box = setter->box;
    struct canvas canvas = canvas_new(box->frame.box.width, box->frame.box.height);
    int top = box->from_top ? 0 : (setter->room.height - count * setter->size) / 2;
    size_t next = 0;
    for (int i = 0; i < count; i++) {
        struct shaped_line line;
        line_break_take(&setter->wrap, &next, line_room(setter), &line);
        draw_line(setter, line, top + i * (setter->size + box->line_gap), &canvas);
    }
    graphic_write_canvas(&canvas, box->frame.box.x, box->frame.box.y, box->reverse, out);
    buf_add_char(out, '\n');
    free(canvas.bytes);
}

static struct typeset typeset_text(const struct textbox *box, const char *text, struct buf *out)
{
    struct setter setter = {.box = box, .room = geometry_inside(&box->frame)};
    bool is_bold;
    struct typeset result = {.is_drawn = choose_font(&setter, text, &is_bold)};
    result.missing = setter.script.missing;
    if (result.is_drawn) {
        result.was_cut = !fits(&setter, false);
        if (result.was_cut)
            cut(&setter, text, is_bold);
        int count = count_lines(&setter, &result.width);
        if (out)
            write_lines(&setter, count, out);
    }
    close_text(&setter);
    return result;
}

/* A cached result of typeset_text(). A production line prints the same texts all day. */
struct cache_entry {
    struct buf key;
    struct typeset result;
    bool has_zpl;
    struct buf zpl;
    uint64_t last_turn;
};

/* A ticket lock on the fonts and the cache, which serves threads in the order of their arrival.
 * With a plain mutex, the thread that checks a whole catalogue could starve the others. */
static struct {
    pthread_mutex_t mutex;
    pthread_cond_t moved;
    uint64_t given;
    uint64_t served;
} turns = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, 0, 0};

static struct cache_entry cache[CACHE_ENTRIES];

static uint64_t take_turn(void)
{
    pthread_mutex_lock(&turns.mutex);
    uint64_t mine = turns.given++;
    while (turns.served != mine)
        pthread_cond_wait(&turns.moved, &turns.mutex);
    pthread_mutex_unlock(&turns.mutex);
    return mine;
}

static void end_turn(void)
{
    pthread_mutex_lock(&turns.mutex);
    turns.served++;
    pthread_cond_broadcast(&turns.moved);
    pthread_mutex_unlock(&turns.mutex);
}

static void clear(struct cache_entry *entry)
{
    buf_free(&entry->key);
    buf_free(&entry->zpl);
    *entry = (struct cache_entry){0};
}

/* Returns the cache entry for `key`; if none, clears and returns the least recently used one. */
static struct cache_entry *find_entry(const char *key)
{
    struct cache_entry *oldest = cache;
    for (struct cache_entry *entry = cache; entry < cache + CACHE_ENTRIES; entry++) {
        if (!strcmp(buf_text(&entry->key), key))
            return entry;
        oldest = entry->last_turn < oldest->last_turn ? entry : oldest;
    }
    clear(oldest);
    return oldest;
}

struct typeset drawn_text_write(const struct textbox *box, const char *text, struct buf *out)
{
    struct buf key = {0};
    struct rect area = box->frame.box;
    buf_printf(&key, "%d %d %d %d %d %d %d %d %d %d %d %d %d %s", area.x, area.y, area.width,
               area.height, box->frame.rotation, box->size, box->min, box->lines, box->align,
               box->reverse, box->from_top, box->line_gap, box->percent_wide, text);
    uint64_t turn = take_turn();
    struct cache_entry *entry = find_entry(key.data);
    if (!entry->key.length || (out && !entry->has_zpl)) {
        entry->result = typeset_text(box, text, out ? &entry->zpl : NULL);
        entry->has_zpl = out != NULL;
        buf_free(&entry->key);
        buf_add_text(&entry->key, key.data);
    }
    entry->last_turn = turn + 1;
    struct typeset result = entry->result;
    if (out)
        buf_add(out, buf_text(&entry->zpl), entry->zpl.length);
    if (entry->zpl.length > CACHE_ENTRY_BYTES_MAX)
        clear(entry);
    end_turn();
    buf_free(&key);
    return result;
}

static void replace_fonts(struct typeface_list *list)
{
    take_turn();
    for (size_t i = 0; i < COUNT(cache); i++)
        clear(&cache[i]);
    typeface_replace_list(list);
    end_turn();
}

void drawn_text_reload_fonts(void)
{
    replace_fonts(typeface_list_again());
}

void drawn_text_forget(void)
{
    replace_fonts(NULL);
    line_break_forget();
}
