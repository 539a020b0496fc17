/* Finds the field that an unknown key means, by synonym or as a typo. Private to src/input. */
#ifndef INPUT_FIELD_SYNONYMS_H
#define INPUT_FIELD_SYNONYMS_H

#include <stdbool.h>

#include "base/buf.h"

struct synonym {
    const char *field;  /* the field that was probably meant, or NULL if none is similar */
    const char *advice; /* a hint for the error message, or NULL if the field's name is enough */
    bool is_typo;       /* the key is the field's name mistyped, not another word for it */
};

/* Finds which of `fields` a lower-case key means. The strings are static, or from `fields`. */
struct synonym synonyms_find(const char *key, const char *const *fields, size_t count);

/* Adds the advice for an unknown lower-case key, in a request that takes these fields. */
void synonyms_advise(const char *key, const char *const *fields, size_t count, struct buf *advice);

#endif
