#include "input/form.h"

#include "base/text.h"
#include "base/utf8.h"

enum {
    PAIRS_MAX = 2000
};

static const char curl_advice[] = "with curl, give such a value by --data-urlencode";

bool form_starts(const char *text)
{
    text += strspn(text, " \t\r\n?&");
    size_t length = strspn(text, TEXT_LOWER TEXT_UPPER TEXT_DIGITS "_.-[]%");
    return length && text[length + strspn(text + length, " +")] == '=';
}

/* Decodes %XX and +. A % that starts no escape is literal, as in "100% beef". Escapes that are not
 * UTF-8 are read as Windows-1252; but where they may be words (100%BEEF), it returns false. */
static bool decode(const char *text, size_t length, struct buf *out)
{
    bool may_be_word = false;
    buf_truncate(out, 0);
    buf_reserve(out, length);
    for (size_t i = 0; i < length; i++) {
        int high = text[i] == '%' && i + 2 < length ? text_hex_value(text[i + 1]) : -1;
        int low = high < 0 ? -1 : text_hex_value(text[i + 2]);
        if (low < 0) {
            buf_add_char(out, (char)(text[i] == '+' ? ' ' : text[i]));
            continue;
        }
        bool follows_number = i && (text_is_digit(text[i - 1]) || text[i - 1] == ' ') &&
                              (i < 3 || text[i - 3] != '%');
        may_be_word |= high >= 8 && (follows_number || text[i + 1] >= 'a' || text[i + 2] >= 'a');
        buf_add_char(out, (char)(high << 4 | low));
        i += 2;
    }
    return strlen(out->data) == out->length &&
           (utf8_is_valid(out->data) || (!may_be_word && utf8_convert(out)));
}

/* Turns a key such as text[a] into text.a, and drops empty brackets: tag[ais][] is tag.ais. */
static const char *put_dots(char *key)
{
    char *end = key;
    for (const char *at = key; *at; at++)
        if (*at != ']' && !(*at == '[' && at[1] == ']'))
            *end++ = (char)(*at == '[' ? '.' : *at);
    *end = '\0';
    return text_trim(key);
}

static void read_pair(const char *pair, size_t length, cJSON *form, struct errors *errors)
{
    const char *sign = memchr(pair, '=', length);
    struct buf key = {0};
    struct buf value = {0};
    if (!decode(pair, sign ? (size_t)(sign - pair) : length, &key))
        errors_add(errors, "", "bad_syntax", "the key at \"%.30s\" is not UTF-8 in %%XX escapes",
                   pair);
    else if (!sign && *text_trim(key.data))
        errors_add(errors, put_dots(key.data), "bad_syntax",
                   "it has no = and no value; if it is part of a value that holds an &, write that "
                   "as %%26; %s",
                   curl_advice);
    else if (sign && !decode(sign + 1, (size_t)(pair + length - sign - 1), &value))
        errors_add(errors, put_dots(key.data), "bad_character",
                   "its %%XX escapes are not UTF-8; write a %% as %%25; %s", curl_advice);
    else if (sign)
        cJSON_AddStringToObject(form, put_dots(key.data), buf_text(&value));
    buf_free(&key);
    buf_free(&value);
}

cJSON *form_parse(const char *text, struct errors *errors)
{
    cJSON *form = cJSON_CreateObject();
    text += strspn(text, " \t\r\n?");
    for (int pairs = 0; *(text += strspn(text, "&")); pairs++) {
        if (pairs == PAIRS_MAX) {
            errors_add(errors, "", "too_many", "the body has more than %d values", PAIRS_MAX);
            break;
        }
        size_t length = strcspn(text, "&");
        read_pair(text, length, form, errors);
        text += length;
    }
    return form;
}
