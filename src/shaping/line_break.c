#include "shaping/line_break.h"

#include <stdlib.h>
#include <thai/thwbrk.h>
#include <unigbrk.h>
#include <unilbrk.h>

#include "base/mem.h"

static ThBrk *dictionary;

static bool is_thai(uint32_t point)
{
    return point >= 0xE01 && point <= 0xE5B;
}

/* Finds the word breaks in Thai, which has no spaces between its words, by dictionary. */
static void find_thai_words(struct line_breaker *wrap)
{
    const struct shaped_text *script = wrap->script;
    size_t first = 0;
    while (first < script->count && !is_thai(script->points[first]))
        first++;
    if (first == script->count || (!dictionary && !(dictionary = th_brk_new(NULL))))
        return;
    int *places = mem_alloc(script->count * sizeof *places);
    int count =
        th_brk_wc_find_breaks(dictionary, (const thwchar_t *)script->points, places, script->count);
    for (int i = 0; i < count; i++) {
        size_t at = (size_t)places[i];
        if (at && at < script->count && is_thai(script->points[at - 1]) &&
            is_thai(script->points[at]))
            wrap->words[at] = true;
    }
    free(places);
}

static void find_breaks(struct line_breaker *wrap)
{
    const struct shaped_text *script = wrap->script;
    wrap->words = mem_alloc(script->count);
    wrap->clusters = mem_alloc(script->count);
    u32_grapheme_breaks(script->points, script->count, wrap->clusters);
    u32_possible_linebreaks(script->points, script->count, "UTF-8", wrap->words);
    for (size_t i = 0; i < script->count; i++)
        wrap->words[i] = (char)(wrap->words[i] == UC_BREAK_POSSIBLE);
    find_thai_words(wrap);
}

static bool ends_paragraph(const struct shaped_text *script, size_t at)
{
    return at == script->count || script->points[at] == '\n';
}

/* Returns the line of the characters from index `from` up to `to`, less trailing spaces. */
static struct shaped_line make_line(const struct shaped_text *script, size_t from, size_t to)
{
    struct shaped_line line = {from, to, 0};
    while (line.to > from && script->points[line.to - 1] == ' ')
        line.to--;
    for (size_t at = from; at < line.to; at++)
        line.width += script->advances[at];
    return line;
}

static size_t find_end(struct line_breaker *wrap, size_t from, long width)
{
    const struct shaped_text *script = wrap->script;
    size_t end = from;
    for (long used = 0; !ends_paragraph(script, end); end++) {
        used += script->advances[end];
        if (used > width && script->points[end] != ' ')
            break;
    }
    if (ends_paragraph(script, end))
        return end;
    if (!wrap->words)
        find_breaks(wrap);
    while (end > from && !wrap->clusters[end])
        end--;
    return end;
}

struct shaped_line line_break_fill(struct line_breaker *wrap, size_t from, long width)
{
    return make_line(wrap->script, from, find_end(wrap, from, width));
}

bool line_break_take(struct line_breaker *wrap, size_t *next, long width, struct shaped_line *line)
{
    const struct shaped_text *script = wrap->script;
    size_t from = *next;
    size_t end = find_end(wrap, from, width);
    bool is_last = ends_paragraph(script, end);
    size_t gap = end;
    while (!is_last && gap > from && !wrap->words[gap])
        gap--;
    end = gap > from ? gap : end;
    *line = make_line(script, from, end);
    *next = end + (is_last && end < script->count);
    return is_last || gap > from;
}

void line_break_free(struct line_breaker *wrap)
{
    free(wrap->words);
    free(wrap->clusters);
    wrap->words = wrap->clusters = NULL;
}

void line_break_forget(void)
{
    if (dictionary)
        th_brk_delete(dictionary);
    dictionary = NULL;
}
