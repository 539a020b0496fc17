/* Reads a template's file. */
#ifndef LAYOUT_TEMPLATE_PARSE_H
#define LAYOUT_TEMPLATE_PARSE_H

#include "layout/template.h"

/* Parses UTF-8 into a zeroed template, reporting every error with file and line. Call
 * template_free() whatever the result. */
bool template_parse(const char *text, struct template *template, const char *file,
                    struct errors *errors);

/* The same for the source of a template that has passed. It reads no file, and does not ask where
 * the parts lie, so that a stricter check loses no stored job. */
bool template_parse_stored(const char *source, struct template *template);

#endif
