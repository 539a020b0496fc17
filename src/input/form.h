/* Reads a URL-encoded form, as browsers and curl -d send it: a=b&c=d. */
#ifndef INPUT_FORM_H
#define INPUT_FORM_H

#include <cjson/cJSON.h>

#include "base/errors.h"

/* Whether a text starts with a key and its = sign. */
bool form_starts(const char *text);

/* Returns a new JSON object with the form's values as strings; the key text[a] becomes text.a. A
 * pair that cannot be read is left out, with an error. */
cJSON *form_parse(const char *text, struct errors *errors);

#endif
