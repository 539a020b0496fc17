/* Parses a template's placeholders, the text between {{ and }}. Private to src/layout. */
#ifndef LAYOUT_PLACEHOLDER_H
#define LAYOUT_PLACEHOLDER_H

#include "layout/template.h"

/* Parses a placeholder into a part whose line is set; a bare value gives a PART_FIELD of one piece.
 * The caller frees the part, whatever the result. */
bool placeholder_parse(const char *text, size_t length, struct part *part, const char *file,
                       struct errors *errors);

#endif
