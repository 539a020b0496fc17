#include "gs1/digital_link.h"

#include <stdlib.h>

#include "base/mem.h"
#include "base/text.h"
#include "gs1/scan_separators.h"

/* Returns the index of an AI among the qualifiers that may follow a key in the path, or -1. */
static int qualifier_rank(const struct ai *key, const char *code)
{
    return key->qualifiers ? text_word_index(key->qualifiers, code) : -1;
}

static void write_pair(struct buf *out, char before, char between,
                       const struct gs1_element *element)
{
    buf_printf(out, "%c%s%c", before, element->code, between);
    text_escape(element->value, out);
}

/* Sets ranks[i] to the order of element i among the qualifiers in the URI's path, or to -1 if it is
 * the key or goes in the query string. Returns false if an AI is allowed in neither place. */
static bool place_elements(const struct gs1_data *data, const struct gs1_element *key, int *ranks)
{
    /* If AI 235 or 7040 follows the key in the URI's path, no other AI may be in the path. */
    const struct gs1_element *sole = gs1_find(data, key->code[0] == '0' ? "235" : "7040");
    if (sole && qualifier_rank(key->ai, sole->code) < 0)
        sole = NULL;
    for (size_t i = 0; i < data->count; i++) {
        const struct gs1_element *element = &data->items[i];
        ranks[i] = sole && element != sole ? -1 : qualifier_rank(key->ai, element->code);
        if (ranks[i] < 0 && element != key && !(element->ai->flags & AI_QUERY))
            return false;
    }
    return true;
}

static const struct gs1_element *find_key(const struct gs1_data *data)
{
    for (size_t i = 0; i < data->count; i++)
        if (data->items[i].ai->flags & AI_KEY)
            return &data->items[i];
    return NULL;
}

void link_choose_elements(const struct gs1_data *data, struct gs1_data *chosen)
{
    const struct gs1_element *key = find_key(data);
    chosen->count = 0;
    if (!key)
        return;
    gs1_append(chosen, key);
    for (const struct gs1_element *item = data->items; item < data->items + data->count; item++) {
        int ranks[GS1_ELEMENTS_MAX];
        if (item == key)
            continue;
        gs1_append(chosen, item);
        chosen->count -= !place_elements(chosen, chosen->items, ranks);
    }
}

bool link_write(const struct gs1_data *data, const char *host, struct buf *out)
{
    enum {
        QUALIFIERS_MAX = 4
    };
    const struct gs1_element *key = find_key(data);
    int ranks[GS1_ELEMENTS_MAX] = {0};
    if (!key || !place_elements(data, key, ranks))
        return false;
    buf_add_text(out, "https://");
    buf_add_text(out, *host ? host : "id.gs1.org");
    write_pair(out, '/', '/', key);
    for (int rank = 0; rank < QUALIFIERS_MAX; rank++)
        for (size_t i = 0; i < data->count; i++)
            if (ranks[i] == rank)
                write_pair(out, '/', '/', &data->items[i]);
    char before = '?';
    for (size_t i = 0; i < data->count; i++) {
        if (ranks[i] < 0 && &data->items[i] != key) {
            write_pair(out, before, '=', &data->items[i]);
            before = '&';
        }
    }
    return true;
}

struct reader {
    struct gs1_data *data;
    const char *field;
    struct errors *errors;
};

static bool add_escaped(const struct reader *reader, const char *code, const char *escaped)
{
    struct buf value = {0};
    bool valid = text_unescape(escaped, strlen(escaped), &value) ||
                 errors_refuse(reader->errors, reader->field, "bad_syntax",
                               "\"%.100s\" has a broken %%XX escape", escaped);
    /* The first version of Digital Link allowed a GTIN of 8, 12 or 13 digits. */
    size_t length = value.length;
    char padded[] = "00000000000000";
    bool is_short = !strcmp(code, "01") && (length == 8 || length == 12 || length == 13);
    if (is_short)
        memcpy(padded + 14 - length, value.data, length);
    valid = valid && separators_check_value(buf_text(&value), reader->field, reader->errors) &&
            gs1_add(reader->data, code, is_short ? padded : buf_text(&value), reader->field,
                    reader->errors);
    buf_free(&value);
    return valid;
}

/* Parses /AI/value pairs from right to left until the key, since any path may precede the key. */
static bool parse_path(const struct reader *reader, char *path)
{
    enum {
        PAIRS_MAX = 5
    };
    char *codes[PAIRS_MAX];
    char *values[PAIRS_MAX];
    const struct ai *key = NULL;
    size_t count = 0;
    while (!key && count < PAIRS_MAX && (values[count] = strrchr(path, '/'))) {
        *values[count]++ = '\0';
        if (!(codes[count] = strrchr(path, '/')))
            break;
        *codes[count]++ = '\0';
        const struct ai *ai = ai_find(codes[count++]);
        key = ai && ai->flags & AI_KEY ? ai : NULL;
    }
    if (!key)
        return errors_refuse(
            reader->errors, reader->field, "bad_syntax",
            "the URL is no GS1 Digital Link: its path has no key, such as /01/GTIN");
    bool valid = add_escaped(reader, codes[count - 1], values[count - 1]);
    int last_rank = -1;
    for (size_t i = count - 1; i--;) {
        int rank = qualifier_rank(key, codes[i]);
        if (rank <= last_rank)
            return errors_refuse(reader->errors, reader->field, "bad_syntax",
                                 "/%.20s/ is out of place in the path; after /%s/ may come: %s",
                                 codes[i], key->first,
                                 key->qualifiers ? key->qualifiers : "nothing");
        last_rank = rank;
        valid &= add_escaped(reader, codes[i], values[i]);
    }
    return valid;
}

/* Adds the query's AI=value parameters. Skips those with a name that is no number, as linkType. */
static bool parse_query(const struct reader *reader, char *query)
{
    bool valid = true;
    while (query) {
        char *value = strsep(&query, "&");
        const char *code = strsep(&value, "=");
        if (text_is_digits(code))
            valid &= add_escaped(reader, code, value ? value : "");
    }
    return valid;
}

bool link_parse(const char *uri, struct gs1_data *data, char host[LINK_HOST_SIZE],
                const char *field, struct errors *errors)
{
    const struct reader reader = {data, field, errors};
    const char *authority = strstr(uri, "://");
    if (!authority)
        return errors_refuse(errors, field, "bad_syntax", "a Digital Link starts with https://");
    authority += 3;
    size_t host_length = strcspn(authority, "/?#");
    if (!text_copy(host, LINK_HOST_SIZE, authority, host_length))
        host[0] = '\0';
    const char *rest = authority + host_length;
    char *query = mem_copy_text(rest, strcspn(rest, "#"));
    char *path = strsep(&query, "?");
    size_t length = strlen(path);
    if (length && path[length - 1] == '/')
        path[length - 1] = '\0';
    bool valid = parse_path(&reader, path) && parse_query(&reader, query);
    free(path);
    return valid;
}
