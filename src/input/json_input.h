/* Parses a JSON request, and reads its fields leniently: in any letter case, numbers in quotes. */
#ifndef INPUT_JSON_INPUT_H
#define INPUT_JSON_INPUT_H

#include <cjson/cJSON.h>

#include "base/buf.h"
#include "base/errors.h"

enum {
    INPUT_NUMBER_SIZE = 48,
    INPUT_FIELDS_MAX = 64,
};

/* Makes an enum's constant from a row of JOB_FIELDS or DATA_FIELDS. */
#define INPUT_ROW_CONSTANT(constant, ...) constant,

/* Converts the body to UTF-8 in place and parses it; the caller deletes the result. Returns NULL,
 * with an error, unless it is JSON within the limits. Each number keeps its text in valuestring,
 * because a double would change identifiers and decimals. */
cJSON *input_parse(struct buf *body, struct errors *errors);

/* The two steps of input_parse(), for UTF-8. The first refuses a body that is empty or a file's
 * name. The second parses from `start` to the next NUL; its errors count lines from `text`. */
bool input_check_text(const struct buf *body, struct errors *errors);
cJSON *input_parse_part(const char *text, char *start, struct errors *errors);

/* Adds the error for JSON that breaks at `at`, with its line and column, and returns false. */
bool input_refuse_at(const char *text, const char *at, const char *cause, struct errors *errors);

/* Returns the first character from `at` on that is in `stops`, skipping whole JSON strings, arrays
 * and objects; or the end of the text. So ",]" finds the end of an array's item. */
char *input_skip_to(char *at, const char *stops);

/* Returns the first character that is not JSON's white space. */
char *input_skip_space(char *at);

/* Like input_parse(), for a body that may be left out: a blank one, or null, is an empty object. */
cJSON *input_parse_optional(struct buf *body, struct errors *errors);

/* A field that a request may have. "tag.scheme" is found inside "tag", or under that dotted key. */
struct input_field {
    const char *name;
    cJSON *item; /* NULL if the field is absent, null or blank */
    bool seen;
};

/* Finds the fields in an object, whatever the keys' letter case. An unknown or repeated key adds an
 * error. Returns false only if the JSON is no object. */
bool input_collect(cJSON *object, struct input_field *fields, size_t count, struct errors *errors);

/* Whether a value counts as absent: null, or a blank string. A string is trimmed in place. */
bool input_is_absent(cJSON *item);

/* Returns a field's string, or its number as written. NULL if absent; other types add an error. */
const char *input_text(const struct input_field *field, struct errors *errors);

/* Returns a JSON string's text; or writes a JSON number into `room`, with the fewest decimals and
 * no exponent, and returns that. */
const char *input_decimal(const cJSON *item, char room[INPUT_NUMBER_SIZE]);

/* These readers return true and set *out only if the field is present and valid. */
bool input_copy(const struct input_field *field, char *out, size_t size, struct errors *errors);
bool input_integer(const struct input_field *field, int min, int max, int *out,
                   struct errors *errors);

/* Reads one of the words in `choices`, such as "kg, lb", and sets *out to that word's index. */
bool input_choice(const struct input_field *field, const char *choices, int *out,
                  struct errors *errors);

/* Reads true or false; also yes, no, 1 and 0, in quotes or not. */
bool input_switch(const struct input_field *field, bool *out, struct errors *errors);

/* Adds the error "required" if the field is absent. Its message shows `example` as a value. */
bool input_require(const struct input_field *field, const char *example, struct errors *errors);

/* Returns true if the text has no control character; else adds an error. */
bool input_check_plain(const char *text, const char *field, struct errors *errors);

#endif
