/* Breaks shaped text into lines, by Unicode's rules and, for Thai, by libthai's dictionary. The
 * rule of typeface.h on threads holds here too. */
#ifndef SHAPING_LINE_BREAK_H
#define SHAPING_LINE_BREAK_H

#include "shaping/shaped_text.h"

/* Set script, and call line_break_free(). */
struct line_breaker {
    const struct shaped_text *script;
    /* For each character, whether one starts there; worked out when a line must break. */
    char *words;
    char *clusters;
};

/* Takes the line of at most that width that starts at *next, and moves that on. False if it had to
 * break inside a word. */
bool line_break_take(struct line_breaker *wrap, size_t *next, long width, struct shaped_line *line);

/* The longest run of whole clusters from there that has at most that width, within a paragraph. */
struct shaped_line line_break_fill(struct line_breaker *wrap, size_t from, long width);

void line_break_free(struct line_breaker *wrap);

/* Frees the dictionary. */
void line_break_forget(void);

#endif
