/* Breaks shaped text into lines, by Unicode's rules and, for Thai, by libthai's dictionary. Only
 * one thread may call at a time. */
#ifndef SHAPING_LINE_BREAK_H
#define SHAPING_LINE_BREAK_H

#include "shaping/shaped_text.h"

/* The state for breaking one text. Zero it, set `script`, and call line_break_free() after use. */
struct line_breaker {
    const struct shaped_text *script;
    /* For each character: whether a word, or a grapheme cluster, starts there. NULL until used. */
    char *words;
    char *clusters;
};

/* Sets `line` to the next line, which starts at character *next and is at most `width` wide, and
 * advances *next past it. Returns false if the line had to break inside a word. */
bool line_break_take(struct line_breaker *wrap, size_t *next, long width, struct shaped_line *line);

/* Returns the longest line from character `from` that fits `width`, even if it ends mid-word. */
struct shaped_line line_break_fill(struct line_breaker *wrap, size_t from, long width);

void line_break_free(struct line_breaker *wrap);

/* Frees the Thai dictionary. */
void line_break_forget(void);

#endif
