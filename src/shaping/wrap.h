/* Breaks shaped text into lines, by Unicode's rules and, for Thai, by libthai's dictionary. The
 * rule of typeface.h on threads holds here too. */
#ifndef SHAPING_WRAP_H
#define SHAPING_WRAP_H

#include "shaping/script.h"

/* Set script, and call wrap_free(). */
struct wrap {
    const struct script *script;
    /* For each character, whether one starts there; worked out when a line must break. */
    char *words;
    char *clusters;
};

/* Takes the line of at most that width that starts at *next, and moves that on. False if it had to
 * break inside a word. */
bool wrap_take_line(struct wrap *wrap, size_t *next, long width, struct script_line *line);

/* The longest run of whole clusters from there that has at most that width, within a paragraph. */
struct script_line wrap_fill(struct wrap *wrap, size_t from, long width);

void wrap_free(struct wrap *wrap);

/* Frees the dictionary. */
void wrap_forget(void);

#endif
