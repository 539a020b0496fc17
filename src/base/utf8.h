/* UTF-8, the only encoding inside the daemon: decoding it, and converting input files to it. */
#ifndef BASE_UTF8_H
#define BASE_UTF8_H

#include <stdbool.h>
#include <stdint.h>

#include "base/buf.h"

enum {
    UTF8_INVALID = 0xFFFD,
    UTF8_SHRINK_MAX = 4 /* utf8_compose() divides a text's size by less than this */
};

/* Returns the code point at *text and steps over it. A bad byte returns UTF8_INVALID. */
uint32_t utf8_next(const char **text);

/* Returns the position of `at` in the text, counted in characters from 1. */
size_t utf8_position(const char *text, const char *at);

bool utf8_is_valid(const char *text);
bool utf8_is_ascii(const char *text, size_t length);

/* Converts text in place to UTF-8 with no byte-order mark, from UTF-8, -16, -32 or Windows-1252.
 * Returns false for binary data, another code page, or UTF-8 with an invalid byte. */
bool utf8_convert(struct buf *text);

/* Appends to `cause` why utf8_convert() refused the text, the line and column, and the remedy. */
void utf8_explain(const struct buf *text, struct buf *cause);

void utf8_drop_invalid(struct buf *text);

/* Converts the text to UTF-8 in place, from the encoding with that iconv name. */
bool utf8_convert_from(const char *encoding, struct buf *text);

/* Normalises to NFC: macOS stores accents apart from letters, and printers do not join them. */
void utf8_compose(struct buf *text);

#endif
