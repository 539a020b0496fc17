/* Parses a template's placeholders, the text between {{ and }}. Private to src/layout. */
#ifndef LAYOUT_PLACEHOLDER_H
#define LAYOUT_PLACEHOLDER_H

#include "layout/template.h"

/* Parses the text between {{ and }} into `part`, of which only `line` is set. A value such as
 * {{lot}} gives a PART_FIELD of one piece. Call part_free() whatever the result. */
bool placeholder_parse(const char *text, size_t length, struct part *part, const char *file,
                       struct errors *errors);

#endif
