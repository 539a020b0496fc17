/* Reading JSON as people send it. */
#ifndef INPUT_INPUT_H
#define INPUT_INPUT_H

#include <cjson/cJSON.h>

#include "base/buf.h"
#include "base/errors.h"

enum {
    INPUT_NUMBER_SIZE = 48,
    INPUT_FIELDS_MAX = 64,
};

/* Makes an enum's constant from a row of JOB_FIELDS or DATA_FIELDS. */
#define INPUT_ROW_CONSTANT(constant, ...) constant,

/* Converts the body to UTF-8 in place, and parses it; NULL, with an error, if it is no JSON within
 * the limits. The caller deletes the result. In it each number also has its text as written, in
 * valuestring, because a double would change identifiers and decimals. */
cJSON *input_parse(struct buf *body, struct errors *errors);

/* Its two steps, for a body that is UTF-8 already. The first refuses what is empty or a file's
 * name. The second parses from start to the next NUL, and counts lines from the start of the text.
 */
bool input_check_text(const struct buf *body, struct errors *errors);
cJSON *input_parse_part(const char *text, char *start, struct errors *errors);

/* Adds the error for JSON that breaks at that place, and gives false. */
bool input_refuse_at(const char *text, const char *at, const char *cause, struct errors *errors);

/* Returns the first character of stops that is outside all JSON strings, arrays and objects which
 * begin from `at` on; or the end of the text. So ",]" finds the end of an array's item. */
char *input_skip_to(char *at, const char *stops);

/* Returns the first character that is not JSON's white space. */
char *input_skip_space(char *at);

/* input_parse() where a body may be left out: a blank one, or null, is an empty object. */
cJSON *input_parse_optional(struct buf *body, struct errors *errors);

/* A member that a request may have. "tag.scheme" is found inside "tag", or under that name. */
struct input_field {
    const char *name;
    cJSON *item; /* NULL if it is absent, null or blank */
    bool seen;
};

/* Finds the fields in an object, whatever the keys' letter case. An unknown or repeated key is an
 * error. False only if it is no object. */
bool input_collect(cJSON *object, struct input_field *fields, size_t count, struct errors *errors);

/* Whether a value stands for none: null, or a blank string. It trims a string, in place. */
bool input_is_absent(cJSON *item);

/* A string, or a number as written. NULL if the field is absent; or of another type, with an error.
 */
const char *input_text(const struct input_field *field, struct errors *errors);

/* The text of a string; or a number in the fewest decimals that give it, with no exponent, which is
 * written to room. */
const char *input_decimal(const cJSON *item, char room[INPUT_NUMBER_SIZE]);

/* Each leaves *out alone, and returns false, unless the field is there and good. */
bool input_copy(const struct input_field *field, char *out, size_t size, struct errors *errors);
bool input_integer(const struct input_field *field, int min, int max, int *out,
                   struct errors *errors);

/* choices is a list between commas; *out becomes the word's place in it. */
bool input_choice(const struct input_field *field, const char *choices, int *out,
                  struct errors *errors);

/* true or false; also yes, no, 1 and 0, in quotes or not. */
bool input_switch(const struct input_field *field, bool *out, struct errors *errors);

/* Adds the error `required` if the field is absent. example shows a value. */
bool input_require(const struct input_field *field, const char *example, struct errors *errors);

/* Whether the text is free of control characters; else an error. */
bool input_check_plain(const char *text, const char *field, struct errors *errors);

#endif
