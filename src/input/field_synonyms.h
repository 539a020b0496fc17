/* Finds the field that an unknown key means, by synonym or as a typo. Private to src/input. */
#ifndef INPUT_FIELD_SYNONYMS_H
#define INPUT_FIELD_SYNONYMS_H

#include <stdbool.h>

#include "base/buf.h"

struct synonym {
    const char *field;  /* NULL if no field is near */
    const char *advice; /* NULL if naming the field is advice enough */
    bool is_typo;       /* the key is the field's name mistyped, not another word for it */
};

/* Looks up a lower-case key. The result's strings are static, or borrowed from fields. */
struct synonym synonyms_find(const char *key, const char *const *fields, size_t count);

/* Adds the advice for an unknown lower-case key, in a request that takes these fields. */
void synonyms_advise(const char *key, const char *const *fields, size_t count, struct buf *advice);

#endif
