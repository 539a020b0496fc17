/* Marks for Unicode's bidirectional algorithm, where by itself it would scramble a label's text. */
#ifndef SHAPING_BIDI_H
#define SHAPING_BIDI_H

#include <stdbool.h>

#include "base/buf.h"

/* 1 for a letter that runs rightwards, -1 for one that runs leftwards, else 0. */
int bidi_direction(uint32_t point);

/* Adds the UTF-8 with marks. Each paragraph then runs as most of its letters do, but for the text's
 * first bytes, which are a title; and "12 x 500 g", "-18 °C" and "+971 4 123" keep their order. */
void bidi_add_direction_marks(const char *text, size_t title_length, struct buf *out);

#endif
