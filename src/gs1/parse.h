/* Reads element strings. */
#ifndef GS1_PARSE_H
#define GS1_PARSE_H

#include "gs1/data.h"

/* Appends the elements of (01)...(10)..., [01]...[10]... or scan data, in their order.
 * In the first form, \( is a parenthesis that belongs to a value. separators.h has what may stand
 * between the elements. For a text that may be a bare key or a link, see scanned.h. */
bool gs1_parse(const char *text, struct gs1_data *data, const char *field, struct errors *errors);

#endif
