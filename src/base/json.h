/* Helpers over cJSON for building answers. A member's name must outlive its object. */
#ifndef BASE_JSON_H
#define BASE_JSON_H

#include <cjson/cJSON.h>

#include "base/buf.h"
#include "base/errors.h"

/* Adds a string member, or null for "". Bytes that are not valid UTF-8 become U+FFFD. */
void json_add_text(cJSON *object, const char *name, const char *text);

/* Adds the buffer's text as json_add_text() does, and frees the buffer. */
void json_add_buffer(cJSON *object, const char *name, struct buf *text);

void json_add_number(cJSON *object, const char *name, int64_t number);

/* These add a number or an RFC 3339 time as a member, or null if the value is 0. */
void json_add_optional(cJSON *object, const char *name, int64_t number);
void json_add_time(cJSON *object, const char *name, int64_t wall_ms);

/* Appends a new object to an array, and returns it. */
cJSON *json_append(cJSON *array);

cJSON *json_append_error(cJSON *array, const char *field, const char *code, const char *message);
void json_add_errors(cJSON *object, const char *name, const struct errors *errors);

/* Appends the JSON text of a value to out, and deletes the value. */
void json_write(cJSON *json, struct buf *out);

/* Prints and deletes an object, leaving the text open inside a last member, the array array_name.
 * The caller appends the array's items, and then "]}" or json_write_close(). */
void json_write_open(cJSON *object, const char *array_name, struct buf *out);

/* Closes what json_write_open() began, with the members of rest after the array. Deletes rest. */
void json_write_close(cJSON *rest, struct buf *out);

#endif
