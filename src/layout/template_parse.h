/* Parses a template's text, which is ZPL with placeholders, into parts. */
#ifndef LAYOUT_TEMPLATE_PARSE_H
#define LAYOUT_TEMPLATE_PARSE_H

#include "layout/template.h"

/* Parses UTF-8 into a zeroed template, reporting every error with file and line. Call
 * template_free() whatever the result. */
bool template_parse(const char *text, struct template *template, const char *file,
                    struct errors *errors);

/* Like template_parse(), for a layout stored with a job. It reads no image file and does not check
 * positions, so that a stricter check in a later release cannot make a stored job unprintable. */
bool template_parse_stored(const char *source, struct template *template);

#endif
