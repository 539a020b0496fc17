/* Adds direction marks where Unicode's bidirectional algorithm would scramble a label's text. */
#ifndef SHAPING_BIDI_H
#define SHAPING_BIDI_H

#include <stdbool.h>

#include "base/buf.h"

/* Returns 1 for a left-to-right letter, -1 for a right-to-left one, and 0 for anything else. */
int bidi_direction(uint32_t point);

/* Copies UTF-8 text to out with direction marks. Each paragraph then runs as most of its letters
 * do, not counting the title at the start; "12 x 500 g" and "-18 °C" keep their order. */
void bidi_add_direction_marks(const char *text, size_t title_length, struct buf *out);

#endif
