#include "base/json.h"

#include <stdlib.h>

#include "base/clock.h"
#include "base/utf8.h"

static cJSON *create_text(const char *text)
{
    if (utf8_is_valid(text))
        return cJSON_CreateString(text);
    struct buf mended = {0};
    while (*text) {
        const char *start = text;
        if (utf8_next(&text) == UTF8_INVALID)
            buf_add_text(&mended, "\uFFFD");
        else
            buf_add(&mended, start, (size_t)(text - start));
    }
    cJSON *json = cJSON_CreateString(buf_text(&mended));
    buf_free(&mended);
    return json;
}

void json_add_text(cJSON *object, const char *name, const char *text)
{
    cJSON_AddItemToObjectCS(object, name, *text ? create_text(text) : cJSON_CreateNull());
}

void json_add_buffer(cJSON *object, const char *name, struct buf *text)
{
    json_add_text(object, name, buf_text(text));
    buf_free(text);
}

/* Adds the digits as raw JSON, since cJSON would convert the number to a double. */
void json_add_number(cJSON *object, const char *name, int64_t number)
{
    struct buf digits = {0};
    buf_add_number(&digits, number);
    cJSON_AddItemToObjectCS(object, name, cJSON_CreateRaw(digits.data));
    buf_free(&digits);
}

void json_add_optional(cJSON *object, const char *name, int64_t number)
{
    if (number)
        json_add_number(object, name, number);
    else
        json_add_text(object, name, "");
}

void json_add_time(cJSON *object, const char *name, int64_t wall_ms)
{
    char text[CLOCK_TEXT_SIZE] = "";
    if (wall_ms)
        clock_format(wall_ms, text);
    json_add_text(object, name, text);
}

cJSON *json_append(cJSON *array)
{
    cJSON *object = cJSON_CreateObject();
    cJSON_AddItemToArray(array, object);
    return object;
}

cJSON *json_append_error(cJSON *array, const char *field, const char *code, const char *message)
{
    cJSON *error = json_append(array);
    cJSON_AddItemToObjectCS(error, "field", create_text(field));
    json_add_text(error, "code", code);
    json_add_text(error, "message", message);
    return error;
}

void json_add_errors(cJSON *object, const char *name, const struct errors *errors)
{
    cJSON *array = cJSON_AddArrayToObject(object, name);
    for (size_t i = 0; i < errors->count; i++) {
        const struct error *error = &errors->items[i];
        cJSON *item = json_append_error(array, error->field, error->code, error->message);
        if (error->row)
            json_add_number(item, "row", error->row);
    }
}

void json_write(cJSON *json, struct buf *out)
{
    char *text = cJSON_PrintBuffered(json, 1024, false);
    if (!text)
        abort(); /* out of memory */
    buf_add_text(out, text);
    cJSON_free(text);
    cJSON_Delete(json);
}

void json_write_open(cJSON *object, const char *array_name, struct buf *out)
{
    cJSON_AddArrayToObject(object, array_name);
    json_write(object, out);
    buf_truncate(out, out->length - strlen("]}"));
}

void json_write_close(cJSON *rest, struct buf *out)
{
    if (!rest->child) {
        buf_add_text(out, "]}\n");
        cJSON_Delete(rest);
        return;
    }
    buf_add_char(out, ']');
    size_t brace = out->length;
    json_write(rest, out);
    out->data[brace] = ',';
    buf_add_char(out, '\n');
}
