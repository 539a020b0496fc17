/* Reading JSON as people send it. */
#ifndef HTTP_INPUT_H
#define HTTP_INPUT_H

#include <cjson/cJSON.h>

#include "base/buf.h"
#include "base/faults.h"

/* Converts the body to UTF-8 in place, and parses it; NULL, with a fault, if it is no JSON within
 * the limits. The caller deletes the result. In it each number also has its text as written, in
 * valuestring, because a double would change identifiers and decimals. */
cJSON *input_parse(struct buf *body, struct faults *faults);

/* A member that a request may have. "tag.scheme" is found inside "tag", or under that name. */
struct input_field {
    const char *name;
    cJSON *item; /* NULL if it is absent, null or blank */
    bool seen;
};

/* Finds the fields in an object, whatever the keys' letter case. An unknown or repeated key is a
 * fault. False only if it is no object. */
bool input_collect(cJSON *object, struct input_field *fields, size_t count, struct faults *faults);

/* Whether a value stands for none: null, or a blank string. It trims a string, in place. */
bool input_is_absent(cJSON *item);

/* A string, or a number as written. NULL if the field is absent; or of another type, with a fault.
 */
const char *input_text(const struct input_field *field, struct faults *faults);

/* Each leaves *out alone, and returns false, unless the field is there and good. */
bool input_copy(const struct input_field *field, char *out, size_t size, struct faults *faults);
bool input_integer(const struct input_field *field, int min, int max, int *out,
                   struct faults *faults);

/* choices is a list between commas; *out becomes the word's place in it. */
bool input_choice(const struct input_field *field, const char *choices, int *out,
                  struct faults *faults);

/* Adds the fault `required` if the field is absent. example shows a value. */
bool input_require(const struct input_field *field, const char *example, struct faults *faults);

/* Whether the text is free of control characters; else a fault. */
bool input_check_plain(const char *text, const char *field, struct faults *faults);

#endif
