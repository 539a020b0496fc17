/* Adds direction marks where Unicode's bidirectional algorithm would scramble a label's text. */
#ifndef SHAPING_BIDI_H
#define SHAPING_BIDI_H

#include <stdbool.h>

#include "base/buf.h"

/* Returns 1 for a left-to-right letter, -1 for a right-to-left one, and 0 for anything else. */
int bidi_direction(uint32_t point);

/* Copies UTF-8 to `out`, adding direction marks so that each paragraph runs as most of its letters
 * do, and "-18 °C" keeps its order. The first title_length bytes, a caption, are not counted. */
void bidi_add_direction_marks(const char *text, size_t title_length, struct buf *out);

#endif
