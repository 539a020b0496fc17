#include "input/json_input.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/mem.h"
#include "base/text.h"
#include "base/utf8.h"
#include "input/field_synonyms.h"

enum {
    DEPTH_MAX = 16,
    VALUES_MAX = 2000
};

static const char number_characters[] = TEXT_DIGITS "+-.eE";

bool input_refuse_at(const char *text, const char *at, const char *cause, struct errors *errors)
{
    int line = 1;
    const char *line_start = text;
    for (const char *c = text; c < at; c++) {
        line += *c == '\n';
        line_start = *c == '\n' ? c + 1 : line_start;
    }
    return errors_refuse(errors, "", "not_json",
                         "the body is not JSON: %s at line %d, column %td%s%.20s%s", cause, line,
                         at - line_start + 1, *at ? ", near \"" : "", at, *at ? "\"" : "");
}

/* Returns the string's closing quote, or NULL for a broken \u escape. cJSON would silently end a
 * string at \u0000, so that becomes \u0001, which the field's reader then refuses. */
static char *skip_string(char *at)
{
    for (at++; *at && *at != '"'; at++) {
        if (*at != '\\' || !at[1] || *++at != 'u')
            continue;
        if (strspn(at + 1, TEXT_DIGITS "abcdefABCDEF") < 4)
            return NULL;
        if (!strncmp(at + 1, "0000", 4))
            at[4] = '1';
    }
    return *at ? at : at - 1;
}

/* Checks the JSON's depth and number of values before cJSON spends stack and memory on it, and
 * copies the text of each number to `numbers`. */
static bool scan(const char *text, char *start, struct buf *numbers, struct errors *errors)
{
    int depth = start != text; /* an item of a batch is already inside the array */
    int values = 0;
    for (char *at = start; *at; at++) {
        if (*at == '"') {
            char *end = skip_string(at);
            if (!end)
                return input_refuse_at(text, at, "a string has a broken \\u escape", errors);
            at = end;
        } else if (*at == '-' || text_is_digit(*at)) {
            size_t length = strspn(at, number_characters);
            buf_add(numbers, at, length);
            buf_add_char(numbers, '\0');
            at += length - 1;
        } else {
            depth += (*at == '{' || *at == '[') - (*at == '}' || *at == ']');
            values += *at == ',';
            if (*at == ',' && text_index("}]", *input_skip_space(at + 1)) >= 0)
                return input_refuse_at(text, at,
                                       "a comma follows the last member; remove the comma", errors);
        }
        if (depth > DEPTH_MAX)
            return errors_refuse(errors, "", "too_deep", "the body nests deeper than %d levels",
                                 DEPTH_MAX);
        if (values > VALUES_MAX)
            return errors_refuse(errors, "", "too_many", "the body has more than %d values",
                                 VALUES_MAX);
    }
    return true;
}

static void attach_numbers(cJSON *root, const char *numbers)
{
    cJSON *pending[DEPTH_MAX + 2] = {root};
    size_t depth = 1;
    while (depth) {
        cJSON *item = pending[depth - 1];
        if (!item) {
            depth--;
            continue;
        }
        pending[depth - 1] = item->next;
        pending[depth++] = item->child;
        if (cJSON_IsNumber(item)) {
            item->valuestring = mem_copy_string(numbers);
            numbers += strlen(numbers) + 1;
        }
    }
}

static bool is_file_name(const char *text)
{
    return !strpbrk(text, "{[\"=\n") &&
           (text[0] == '@' || strcasestr(text, ".json") || strcasestr(text, ".csv"));
}

bool input_check_text(const struct buf *body, struct errors *errors)
{
    if (!body->length)
        return errors_refuse(
            errors, "", "not_json",
            "the body is empty; send JSON, such as {\"gtin\": \"10614141234568\"}");
    return !is_file_name(body->data) ||
           errors_refuse(
               errors, "", "not_json",
               "the body is the name of a file, not what is in it; with curl, write %s @%.60s",
               strcasestr(body->data, ".csv") ? "--data-binary" : "-d",
               body->data + (body->data[0] == '@'));
}

cJSON *input_parse_part(const char *text, char *start, struct errors *errors)
{
    struct buf numbers = {0};
    cJSON *root = NULL;
    if (scan(text, start, &numbers, errors)) {
        const char *end = start;
        root = cJSON_ParseWithLengthOpts(start, strlen(start) + 1, &end, true);
        if (!root)
            input_refuse_at(text, end,
                            strchr(start, '"')
                                ? "it breaks"
                                : "it has no double quotes (did a shell remove them?), and breaks",
                            errors);
    }
    if (root && numbers.length)
        attach_numbers(root, numbers.data);
    buf_free(&numbers);
    return root;
}

char *input_skip_to(char *at, const char *stops)
{
    for (int depth = 0; *at && (depth > 0 || !strchr(stops, *at)); at++) {
        depth += (*at == '{' || *at == '[') - (*at == '}' || *at == ']');
        char *end = *at == '"' ? skip_string(at) : at;
        if (!end)
            return at + strlen(at);
        at = end;
    }
    return at;
}

char *input_skip_space(char *at)
{
    return at + strspn(at, " \t\r\n");
}

cJSON *input_parse(struct buf *body, struct errors *errors)
{
    if (utf8_convert(body))
        return input_check_text(body, errors) ? input_parse_part(body->data, body->data, errors)
                                              : NULL;
    struct buf cause = {0};
    utf8_explain(body, &cause);
    errors_add(errors, "", "not_json", "the body is %s", cause.data);
    buf_free(&cause);
    return NULL;
}

bool input_is_absent(cJSON *item)
{
    if (!cJSON_IsString(item))
        return cJSON_IsNull(item);
    const char *trimmed = text_trim(item->valuestring);
    memmove(item->valuestring, trimmed, strlen(trimmed) + 1);
    return !item->valuestring[0];
}

struct collector {
    struct input_field *fields;
    size_t count;
    struct errors *errors;
    bool group_seen[INPUT_FIELDS_MAX]; /* which objects such as "tag" were seen, by first field */
};

static void refuse_key(const struct collector *collector, const char *path)
{
    /* Skip an error that would not be reported: finding a similar field name for it is slow. */
    if (!errors_have_room(collector->errors) || errors_mention(collector->errors, path))
        return;
    struct buf advice = {0};
    const char *names[INPUT_FIELDS_MAX];
    for (size_t i = 0; i < collector->count; i++)
        names[i] = collector->fields[i].name;
    synonyms_advise(path, names, collector->count, &advice);
    errors_add(collector->errors, path, "unknown_field", "there is no field \"%s\"; %s", path,
               advice.data);
    buf_free(&advice);
}

static bool refuse_repeat(const struct collector *collector, const char *path)
{
    return errors_refuse(collector->errors, path, "repeated_field",
                         "\"%s\" is given twice; give it once", path);
}

static void collect_member(const struct collector *collector, const char *path, cJSON *item)
{
    for (size_t i = 0; i < collector->count; i++) {
        struct input_field *field = &collector->fields[i];
        if (strcmp(field->name, path) != 0)
            continue;
        if (field->seen)
            refuse_repeat(collector, path);
        else if (!input_is_absent(item))
            field->item = item;
        field->seen = true;
        return;
    }
    refuse_key(collector, path);
}

static const struct input_field *first_of_group(const struct collector *collector, const char *key)
{
    size_t length = strlen(key);
    for (size_t i = 0; i < collector->count; i++) {
        const char *name = collector->fields[i].name;
        if (!strncmp(name, key, length) && name[length] == '.')
            return &collector->fields[i];
    }
    return NULL;
}

/* Appends the item's key to the first `length` bytes of `path`, such as "tag.", in lower case. */
static const char *put_key(char *path, size_t size, size_t length, const cJSON *item)
{
    const char *key = text_trim(item->string);
    text_copy(path + length, size - length, key, strlen(key));
    return text_lower(path);
}

static void collect_group(struct collector *collector, const struct input_field *first,
                          cJSON *group)
{
    char path[80];
    size_t length = strcspn(first->name, ".");
    text_copy(path, sizeof path, first->name, length);
    bool *seen = &collector->group_seen[first - collector->fields];
    if (*seen)
        refuse_repeat(collector, path);
    *seen = true;
    if (!cJSON_IsObject(group) && !input_is_absent(group))
        errors_add(collector->errors, path, "bad_type",
                   "%s must be an object, such as {\"%s\": ...}", path, first->name + length + 1);
    path[length++] = '.';
    for (cJSON *item = cJSON_IsObject(group) ? group->child : NULL; item; item = item->next)
        collect_member(collector, put_key(path, sizeof path, length, item), item);
}

bool input_collect(cJSON *object, struct input_field *fields, size_t count, struct errors *errors)
{
    assert(count <= INPUT_FIELDS_MAX);
    struct collector collector = {.fields = fields, .count = count, .errors = errors};
    if (!cJSON_IsObject(object))
        return errors_refuse(errors, "", "bad_type", "it must be one JSON object, in { and }");
    for (cJSON *item = object->child; item; item = item->next) {
        char path[80];
        const struct input_field *first =
            first_of_group(&collector, put_key(path, sizeof path, 0, item));
        if (first)
            collect_group(&collector, first, item);
        else
            collect_member(&collector, path, item);
    }
    return true;
}

const char *input_text(const struct input_field *field, struct errors *errors)
{
    if (field->item && !field->item->valuestring)
        errors_add(errors, field->name, "bad_type", "%s must be a string or a number, not %s",
                   field->name,
                   cJSON_IsBool(field->item) ? "true or false" : "a list or an object");
    return field->item ? field->item->valuestring : NULL;
}

const char *input_decimal(const cJSON *item, char room[INPUT_NUMBER_SIZE])
{
    if (!cJSON_IsNumber(item))
        return item->valuestring;
    for (int decimals = 0; decimals <= 17; decimals++) {
        snprintf(room, INPUT_NUMBER_SIZE, "%.*f", decimals, item->valuedouble);
        if (strtod(room, NULL) == item->valuedouble)
            break;
    }
    return room;
}

bool input_check_plain(const char *text, const char *field, struct errors *errors)
{
    for (const char *at = text; *at; at++)
        if ((unsigned char)*at < ' ' || *at == 0x7F)
            return errors_refuse(errors, field, "bad_character",
                                 "\"%.40s\" has a control character at position %zu; remove it",
                                 text, utf8_position(text, at));
    return true;
}

bool input_copy(const struct input_field *field, char *out, size_t size, struct errors *errors)
{
    const char *text = input_text(field, errors);
    if (!text || !input_check_plain(text, field->name, errors))
        return false;
    if (strlen(text) >= size)
        return errors_refuse(errors, field->name, "bad_length",
                             "\"%.40s\" has %zu bytes, and at most %zu fit; shorten it", text,
                             strlen(text), size - 1);
    return text_copy(out, size, text, strlen(text));
}

bool input_integer(const struct input_field *field, int min, int max, int *out,
                   struct errors *errors)
{
    const char *text = input_text(field, errors);
    if (!text)
        return false;
    char *end;
    double number = strtod(text, &end);
    /* Three decimals are refused, since 1.000 is a thousand in some countries. */
    const char *point = strchr(text, '.');
    if (*end || !text_is_all(text, number_characters) || !(number >= min && number <= max) ||
        number != (int)number || (point && strlen(point) == 4))
        return errors_refuse(errors, field->name, "out_of_range",
                             "\"%.40s\" must be a whole number from %d to %d", text, min, max);
    *out = (int)number;
    return true;
}

bool input_choice(const struct input_field *field, const char *choices, int *out,
                  struct errors *errors)
{
    const char *text = input_text(field, errors);
    int place = text ? text_word_index(choices, text) : -1;
    if (text && place < 0)
        errors_add(errors, field->name, "bad_value", "\"%.40s\" must be one of: %s", text, choices);
    if (place >= 0)
        *out = place;
    return place >= 0;
}

bool input_require(const struct input_field *field, const char *example, struct errors *errors)
{
    return field->item ||
           errors_refuse(errors, field->name, "required", "%s is missing; give it, such as \"%s\"",
                         field->name, example);
}

bool input_switch(const struct input_field *field, bool *out, struct errors *errors)
{
    int place = cJSON_IsTrue(field->item);
    if (!cJSON_IsBool(field->item) &&
        !input_choice(field, "false, true, no, yes, 0, 1", &place, errors))
        return false;
    *out = place % 2;
    return true;
}

cJSON *input_parse_optional(struct buf *body, struct errors *errors)
{
    if (strspn(buf_text(body), " \t\r\n") == body->length)
        return cJSON_CreateObject();
    cJSON *json = input_parse(body, errors);
    if (!json || !input_is_absent(json))
        return json;
    cJSON_Delete(json);
    return cJSON_CreateObject();
}
