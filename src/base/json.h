/* Helpers for building JSON with cJSON. Member names are not copied, so must outlive the object. */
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

/* Appends the JSON text of `json` to `out`, and frees `json`. */
void json_write(cJSON *json, struct buf *out);

/* Starts streaming a long array: appends `{...members of object...,"array_name":[` to `out`, and
 * frees `object`. The caller appends the items, and then "]}" or json_write_close(). */
void json_write_open(cJSON *object, const char *array_name, struct buf *out);

/* Ends json_write_open()'s array, appends the members of `rest` and a }, and frees `rest`. */
void json_write_close(cJSON *rest, struct buf *out);

#endif
