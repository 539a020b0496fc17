/* The words of one placeholder, which are read into a part. */
#ifndef LAYOUT_WORDS_H
#define LAYOUT_WORDS_H

#include "layout/part.h"

struct words {
    char *rest; /* still unread; it is cut up in place */
    struct part *part;
    const char *file;
    struct errors *errors;
};

#define WORDS_REFUSE(words, ...)                                                                   \
    errors_refuse_at((words)->errors, (words)->file, (words)->part->line, __VA_ARGS__)

/* Cuts off the next word, in lower case; or the next quoted text, with its opening quote. */
char *words_next(struct words *words);

/* The same in its own letter case. */
char *words_next_exact(struct words *words);

/* The text is in millimetres. */
bool words_to_micrometres(const char *text, int *micrometres);

/* Adds the value of that name to the part's pieces. */
bool words_add_value(struct words *words, const char *name);

#endif
