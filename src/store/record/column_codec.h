/* Encodes a label's symbols and a job's warnings as blobs, which are part of the stored format. */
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

/* Appends each warning to `packed` as three NUL-terminated strings: field, code and message. */
void codec_put_warnings(const struct errors *warnings, struct buf *packed);

/* Like codec_put_warnings(), but skips each warning whose code is in `packed` already. */
void codec_add_warnings(const struct errors *warnings, struct buf *packed);

struct packed_warning {
    const char *field;
    const char *code;
    const char *message;
};

/* Iterates over packed warnings, starting from a zeroed *warning. Returns false after the last. */
bool codec_next_warning(const struct buf *packed, struct packed_warning *warning);

bool codec_has_warning(const struct buf *packed, const char *code);

#endif
