#include "input/tag_list.h"

#include <search.h>
#include <stdlib.h>

#include "base/mem.h"
#include "base/text.h"
#include "base/utf8.h"
#include "epc/bits.h"
#include "gs1/scan_separators.h"
#include "gs1/scanned.h"
#include "input/csv_table.h"
#include "input/json_input.h"

enum {
    QUOTED_WHOLE_MAX = 511, /* an invalid entry of more bytes than this is cut to QUOTE_MAX bytes */
    QUOTE_MAX = 80,
    KEY_SIZE = 24,
    NOISE = '\177',
};

static const char wrappers[] = "tags epcs cases reads events tagEvents data";

struct parser {
    const char *body;
    char *end;
    struct tag_list *list;
    int row;
    struct errors *errors;
};

static int compare(const void *one, const void *other)
{
    return strcmp(((const struct listed_tag *)one)->text, ((const struct listed_tag *)other)->text);
}

/* Allocates a listed_tag. Too long a text is cut, and ends in an ellipsis so as to match no tag. */
static struct listed_tag *make_tag(const char *text, int row, const char *flaw)
{
    static const char ellipsis[] = "\u2026";
    static const char too_long[] = "a scan or a tag has at most 4096 bytes; give one to a line";
    _Static_assert(SCANNED_LENGTH_MAX == 4096, "the message names the limit");
    size_t length = strlen(text);
    bool is_cut = length > (flaw ? QUOTED_WHOLE_MAX : SCANNED_LENGTH_MAX);
    if (is_cut) {
        length = QUOTE_MAX;
        while (length && (text[length] & 0xC0) == 0x80)
            length--;
    }
    struct listed_tag *tag = mem_alloc(sizeof *tag + length + sizeof ellipsis);
    tag->row = row;
    tag->flaw = is_cut && !flaw ? too_long : flaw;
    memcpy(tag->text, text, length);
    if (is_cut)
        memcpy(tag->text + length, ellipsis, sizeof ellipsis);
    return tag;
}

bool tag_list_add(struct tag_list *list, const char *text, int row, const char *flaw)
{
    struct listed_tag *tag = make_tag(text, row, flaw);
    struct listed_tag **found = tsearch(tag, &list->index, compare);
    if (!found)
        abort(); /* out of memory */
    if (*found != tag) {
        free(tag);
        return false;
    }
    list->items = mem_grow(list->items, list->count, sizeof(struct listed_tag *));
    list->items[list->count++] = tag;
    return true;
}

void tag_list_free(struct tag_list *list)
{
    tdestroy(list->index, free);
    free(list->items);
    *list = (struct tag_list){0};
}

static bool has_room(const struct parser *parser)
{
    return parser->list->count <= TAG_LIST_MAX ||
           errors_refuse(parser->errors, "", "too_many",
                         "the list has more than %d different tags; send it in parts",
                         TAG_LIST_MAX);
}

/* Returns the EPC in a reader's event, or NULL. Impinj's keys come first, hex before base64. */
static char *find_epc(const cJSON *event)
{
    static const char *const paths[][2] = {{"tagInventoryEvent", "epcHex"},
                                           {"tagInventoryEvent", "epc"},
                                           {"data", "idHex"},
                                           {NULL, "epcHex"},
                                           {NULL, "idHex"},
                                           {NULL, "epc"}};
    for (size_t i = 0; i < COUNT(paths); i++) {
        const cJSON *owner = paths[i][0] ? cJSON_GetObjectItem(event, paths[i][0]) : event;
        cJSON *epc = cJSON_IsObject(owner) ? cJSON_GetObjectItem(owner, paths[i][1]) : NULL;
        if (epc && epc->valuestring && !input_is_absent(epc))
            return epc->valuestring;
    }
    return NULL;
}

static bool is_list(const cJSON *member)
{
    return cJSON_IsArray(member) &&
           (cJSON_IsString(member->child) || cJSON_IsObject(member->child));
}

/* Whether the object has an array that may hold tags: one named in wrappers[], or with any name. */
static bool has_list(const cJSON *object, bool by_any_name)
{
    for (const cJSON *member = object->child; member; member = member->next)
        if (is_list(member) && (by_any_name || text_word_index(wrappers, member->string) >= 0))
            return true;
    return false;
}

/* Whether a reader's event is something other than a tag read, such as a heartbeat. */
static bool is_other_event(const cJSON *event)
{
    const char *type = cJSON_GetStringValue(cJSON_GetObjectItem(event, "eventType"));
    const cJSON *data = cJSON_GetObjectItem(event, "data");
    if (cJSON_GetObjectItem(event, "tagInventoryEvent") || (type && !strcmp(type, "tagInventory")))
        return false;
    if (has_list(event, true) || (cJSON_IsObject(data) && has_list(data, false)))
        return false;
    if (type || (data && cJSON_GetObjectItem(event, "type")))
        return !cJSON_IsObject(data) || !cJSON_GetObjectItem(data, "peakRssi");
    for (const cJSON *member = event->child; member; member = member->next)
        if (strstr(member->string, "Event"))
            return true;
    return false;
}

static void take_item(struct parser *parser, char *text)
{
    cJSON *item = input_parse_part(text, text, NULL);
    char *epc = cJSON_IsObject(item) ? find_epc(item) : item ? item->valuestring : NULL;
    parser->row++;
    if (epc && *text_trim(epc))
        tag_list_add(parser->list, text_trim(epc), parser->row, NULL);
    else if (!epc && !cJSON_IsNull(item) && !(cJSON_IsObject(item) && is_other_event(item)))
        tag_list_add(
            parser->list, text_trim(text), parser->row,
            item ? "it has no EPC; give a string, or switch epcHex or idHex on in the reader"
                 : "it is not JSON; put an EPC in double quotes");
    cJSON_Delete(item);
}

static void take_up_to(struct parser *parser, char *start, char *end)
{
    char saved = *end;
    *end = '\0';
    if (*input_skip_space(start))
        take_item(parser, start);
    *end = saved;
}

/* Adds a JSON array's tags, and returns the text after it; or NULL, with an error. A truncated
 * array is refused, since an answer about some of the tags would look like one about all. */
static char *read_array(struct parser *parser, char *at)
{
    while (*at != ']') {
        char *end = input_skip_to(at + 1, ",]");
        if (!*end) {
            input_refuse_at(parser->body, end, "the array does not end", parser->errors);
            return NULL;
        }
        take_up_to(parser, at + 1, end);
        if (!has_room(parser))
            return NULL;
        at = end;
    }
    return at + 1;
}

/* Copies the key of a JSON member, and returns the start of its value; NULL if it is no member. */
static char *read_key(char *member, char key[KEY_SIZE])
{
    size_t length = *member == '"' ? strcspn(member + 1, "\"") : 0;
    if (!length || !member[1 + length])
        return NULL;
    text_copy(key, KEY_SIZE, member + 1, length);
    char *colon = input_skip_space(member + length + 2);
    return *colon == ':' ? input_skip_space(colon + 1) : NULL;
}

/* Returns the array in {"tags": [...]} and the like. Returns NULL if the object is itself a tag
 * read, or if it is unclear which array has the tags. */
static char *find_wrapped_array(char *object)
{
    char *full = NULL;
    char *empty = NULL;
    bool has_other = false;
    char key[KEY_SIZE];
    char *value;
    for (char *at = object;
         (*at == '{' || *at == ',') && (value = read_key(input_skip_space(at + 1), key));
         at = input_skip_to(value, ",}")) {
        bool is_wrapper = text_word_index(wrappers, key) >= 0;
        bool is_full = *value == '[' && *input_skip_space(value + 1) != ']';
        if (text_word_index("epc epcHex idHex tagInventoryEvent", key) >= 0 ||
            (is_wrapper && (*value == '{' || (is_full && full))))
            return NULL;
        if (is_wrapper && *value == '[')
            *(is_full ? &full : &empty) = value;
        has_other |= is_full;
    }
    return has_other ? full : empty;
}

/* Adds the tags of one JSON object, which the caller has ended with a NUL. */
static bool take_object(struct parser *parser, char *object)
{
    char *array = find_wrapped_array(object);
    if (array)
        return read_array(parser, array) != NULL;
    take_item(parser, object);
    return has_room(parser);
}

static char *read_object(struct parser *parser, char *start)
{
    char *end = input_skip_to(start + 1, "}");
    if (!*end) {
        input_refuse_at(parser->body, end, "the object does not end", parser->errors);
        return NULL;
    }
    /* Put a NUL after the object, or unpaired brackets would make each object scan all the rest. */
    char *rest = end + 1;
    char saved = *rest;
    *rest = '\0';
    bool is_taken = take_object(parser, start);
    *rest = saved;
    return is_taken ? rest : NULL;
}

static char *read_line(struct parser *parser, char *rest)
{
    char *line = text_take_line(&rest);
    size_t length = strlen(line);
    /* Drop the double quotes that a spreadsheet puts around a cell. */
    if (length > 1 && line[0] == '"' && line[length - 1] == '"') {
        line[length - 1] = '\0';
        line++;
    }
    parser->row++;
    if (*line)
        tag_list_add(parser->list, line, parser->row, NULL);
    if (!has_room(parser))
        return NULL;
    return rest ? rest : parser->end;
}

/* Whether a line starts with JSON, and not with a barcode such as [01]..., [)>... or {GS}... */
static bool is_json(const char *start)
{
    return text_index("[{", *start) >= 0 && !separators_code_length(start) &&
           !separators_start(start);
}

/* Reads one JSON value or one line: a reader's stream may have plain lines between its values. */
static char *read_next(struct parser *parser, char *at)
{
    char *start = at + strspn(at, " \t");
    if (!is_json(start))
        return read_line(parser, at);
    at = *start == '[' ? read_array(parser, start) : read_object(parser, start);
    return at ? at + strspn(at, ", \t\r\n") : NULL;
}

/* Whether the body shows a slip with curl: a literal "@FILE", or lines that -d has run together. */
static bool is_mistake(const char *start)
{
    return !strpbrk(start, "\r\n") &&
           (*start == '@' || strspn(start, TEXT_DIGITS "ABCDEFabcdef") > BITS_HEX_SIZE + 12);
}

/* Converts the body to UTF-8. A byte of line noise becomes DEL, which no tag has, and so spoils
 * only its own line. Returns false for broken UTF-16 or UTF-32, whose rest would be lost. */
static bool convert(struct buf *body)
{
    size_t end = body->length;
    size_t zeros = 0;
    while (end && !body->data[end - 1])
        end--;
    for (size_t i = 0; i < end; i++)
        zeros += !body->data[i];
    if (zeros > end / 4)
        return utf8_convert(body);
    buf_truncate(body, end);
    for (size_t i = 0; i < end; i++)
        if (!body->data[i] || (unsigned char)body->data[i] >= 0xFE)
            body->data[i] = NOISE;
    if (utf8_convert(body))
        return true;
    for (const char *at = body->data; *at;) {
        size_t start = (size_t)(at - body->data);
        if (utf8_next(&at) == UTF8_INVALID)
            memset(body->data + start, NOISE, (size_t)(at - body->data) - start);
    }
    return true;
}

bool tag_list_read(struct buf *body, struct tag_list *list, struct errors *errors)
{
    buf_add_text(body, "");
    if (table_is_workbook(body))
        return errors_refuse(errors, "", "bad_syntax",
                             "the body is a workbook, not text; save its sheet as CSV");
    if (!convert(body))
        return errors_refuse(errors, "", "bad_syntax",
                             "the body is binary data or broken UTF-16; save it as UTF-8");
    if (is_mistake(input_skip_space(body->data)))
        return errors_refuse(errors, "", "bad_syntax",
                             "the body is a file's name, or has lost its line ends; with curl, use "
                             "--data-binary @FILE");
    struct parser parser = {body->data, body->data + body->length, list, 0, errors};
    char *at = body->data;
    while (at && *at)
        at = read_next(&parser, at);
    return at != NULL;
}
