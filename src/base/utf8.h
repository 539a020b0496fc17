/* Turns text as people save it into UTF-8, the only encoding used inside the daemon. */
#ifndef BASE_UTF8_H
#define BASE_UTF8_H

#include <stdbool.h>
#include <stdint.h>

#include "base/buf.h"

enum {
    UTF8_INVALID = 0xFFFD,
    UTF8_SHRINK_MAX = 4 /* utf8_compose() divides a length by less than this */
};

/* Returns the code point at *text and steps over it. A bad byte gives UTF8_INVALID. */
uint32_t utf8_next(const char **text);

/* Which character of the text, from 1, starts at that byte. */
size_t utf8_position(const char *text, const char *at);

bool utf8_is_valid(const char *text);
bool utf8_is_ascii(const char *text, size_t length);

/* Converts in place from UTF-8, UTF-16 or UTF-32, with or without a byte-order mark; what is
 * none of those is read as Windows-1252. False for binary data, for what must be another code page,
 * and for UTF-8 with a stray byte. */
bool utf8_convert(struct buf *text);

/* For a text that utf8_convert() has refused: adds what it is, where that shows, and the way out.
 */
void utf8_explain(const struct buf *text, struct buf *cause);

void utf8_drop_invalid(struct buf *text);

/* The same from an encoding that is known, by its iconv name. */
bool utf8_convert_from(const char *encoding, struct buf *text);

/* Joins letters and their accents (NFC), as macOS leaves them apart and printers do not join them.
 */
void utf8_compose(struct buf *text);

#endif
