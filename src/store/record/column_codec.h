/* Values of the record in the forms that their columns hold. These forms are part of the stored
 * format. */
#ifndef STORE_RECORD_COLUMN_CODEC_H
#define STORE_RECORD_COLUMN_CODEC_H

#include "label/summary.h"

enum {
    CODEC_SYMBOLS_SIZE = 3 * (FIT_SYMBOLS_MAX + 1)
};

struct packed_symbols {
    size_t length;
    uint8_t bytes[CODEC_SYMBOLS_SIZE];
};

struct packed_symbols codec_put_symbols(const struct symbol_list *list);
void codec_get_symbols(const uint8_t *bytes, size_t length, struct symbol_list *list);

/* Each warning is its field, its code and its message, each with a NUL. */
void codec_put_warnings(const struct errors *warnings, struct buf *packed);

/* The same for those whose code is not there yet. */
void codec_add_warnings(const struct errors *warnings, struct buf *packed);

struct packed_warning {
    const char *field;
    const char *code;
    const char *message;
};

/* Steps a zeroed warning on to the first, and then to the next; false after the last. */
bool codec_next_warning(const struct buf *packed, struct packed_warning *warning);

bool codec_has_warning(const struct buf *packed, const char *code);

#endif
