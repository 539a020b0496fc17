/* Finds the field that somebody means by a key that is none. */
#ifndef INPUT_SYNONYMS_H
#define INPUT_SYNONYMS_H

#include <stdbool.h>

#include "base/buf.h"

struct synonym {
    const char *field;  /* NULL if none is near */
    const char *advice; /* NULL where the field's name says it all */
    bool is_typo;       /* the key is that name mistyped, not another word for it */
};

/* The key is in lower case. The result is static, or borrowed from the fields. */
struct synonym synonyms_find(const char *key, const char *const *fields, size_t count);

/* Adds what to do about a key, in lower case, where a request takes those fields. It offers a field
 * only if the key is a word for it or a slip of the finger. */
void synonyms_advise(const char *key, const char *const *fields, size_t count, struct buf *advice);

#endif
