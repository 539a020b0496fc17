/* Building JSON answers. Member names must outlive their object. */
#ifndef BASE_JSON_H
#define BASE_JSON_H

#include <cjson/cJSON.h>

#include "base/buf.h"
#include "base/errors.h"

/* "" becomes null. Bytes that are not UTF-8, as where a message cuts a value short, become U+FFFD.
 */
void json_add_text(cJSON *object, const char *name, const char *text);

/* The same for the buffer's text, which is then emptied. */
void json_add_buffer(cJSON *object, const char *name, struct buf *text);

void json_add_number(cJSON *object, const char *name, int64_t number);

/* 0 becomes null. */
void json_add_optional(cJSON *object, const char *name, int64_t number);
void json_add_time(cJSON *object, const char *name, int64_t wall_ms);

/* Appends a new object to an array, and gives it. */
cJSON *json_append(cJSON *array);

/* Gives the new item. */
cJSON *json_append_error(cJSON *array, const char *field, const char *code, const char *message);
void json_add_errors(cJSON *object, const char *name, const struct errors *errors);

/* Prints the value, and deletes it. */
void json_write(cJSON *json, struct buf *out);

/* Prints and deletes an object that has members, leaving it open in a last member that is an
 * array. The caller adds that array's items and "]}". */
void json_write_open(cJSON *object, const char *array_name, struct buf *out);

/* Ends such an array, and then its object with the members of this one, which it deletes. */
void json_write_close(cJSON *rest, struct buf *out);

#endif
