/* Reads the placeholders that take a place on the label: their content and their options. */
#ifndef LAYOUT_BOX_H
#define LAYOUT_BOX_H

#include "layout/words.h"

/* Reads all remaining words into a part whose kind is set. */
bool box_parse(struct words *words);

#endif
