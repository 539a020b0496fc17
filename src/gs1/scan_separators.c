#include "gs1/scan_separators.h"

#include "base/mem.h"
#include "base/text.h"
#include "base/utf8.h"
#include "gs1/value_spelling.h"

enum {
    NAME_MAX_LENGTH = 5,
    DELIMITER_MAX_LENGTH = 12,
    IDENTIFIER_LENGTH = 3,
};

struct delimiter {
    size_t length; /* the delimiter's size in bytes; 0 if none was found */
    char meaning;  /* what the delimiter is replaced by: SEPARATORS_GS or SEPARATORS_BREAK */
};

/* Reads a delimiter that is written as a name in brackets, such as <GS>, {FNC1} or [CR]. */
static struct delimiter read_name(const char *text)
{
    int kind = text_index("<{[(", text[0]);
    size_t length = kind < 0 ? 0 : strspn(text + 1, TEXT_DIGITS TEXT_UPPER TEXT_LOWER "#-");
    if (!length || length > NAME_MAX_LENGTH || text[1 + length] != ">}])"[kind])
        return (struct delimiter){0};
    char name[NAME_MAX_LENGTH + 1];
    text_copy(name, sizeof name, text + 1, length);
    if (text_word_index("gs fnc1 fnc-1 0x1d x1d #29", name) >= 0)
        return (struct delimiter){length + 2, SEPARATORS_GS};
    /* Other names, such as (F1) or (CR), could be part of a lot number if in parentheses. */
    if (text[0] == '(')
        return (struct delimiter){0};
    if (text_word_index("fnc f1 1d 29 029", name) >= 0)
        return (struct delimiter){length + 2, SEPARATORS_GS};
    bool is_break = text_word_index("soh stx etx eot rs cr lf crlf ht tab enter", name) >= 0;
    return (struct delimiter){is_break ? length + 2 : 0, SEPARATORS_BREAK};
}

/* Matches the ISO/IEC 15424 identifiers of GS1-128, DataBar, DataMatrix, QR Code and DotCode. */
static bool is_gs1_identifier(const char *text)
{
    static const char *const identifiers[] = {"]C1", "]e0", "]d2", "]Q3", "]J1"};
    for (size_t i = 0; text[0] == ']' && i < COUNT(identifiers); i++)
        if (!strncmp(text, identifiers[i], IDENTIFIER_LENGTH))
            return true;
    return false;
}

/* Whether c is a letter or a digit, and so cannot start a delimiter. */
static bool is_plain(char c)
{
    return text_is_digit(c) || text_is_letter(c);
}

/* Recognises the delimiter at the start of the text, if any. The spellings listed here do not occur
 * in real GS1 values, and most have a character that GS1 forbids. */
static struct delimiter read_delimiter(const char *text)
{
    static const char *const separators[] = {
        "\035",       "\u241D",       "\u2194", "\\x1d",   "\\u001d", "\\035", "&#29;", "&#x1d;",
        "&lt;GS&gt;", "&lt;FNC1&gt;", "<GS/>",  "<FNC1/>", "~d029",   "^]",    "^",
    };
    static const char *const breaks[] = {
        "\n",     "\r",     "\t",     "\001",   "\002",   "\003",   "\004",   "\036",
        "\u2401", "\u2402", "\u2403", "\u2404", "\u2409", "\u240A", "\u240D", "\u241E",
    };
    if (is_plain(*text))
        return (struct delimiter){0};
    if (text[0] == '^' && is_gs1_identifier(text + 1))
        return (struct delimiter){1, SEPARATORS_GS};
    for (size_t i = 0; i < COUNT(separators); i++)
        if (*text == *separators[i] && text_starts_any_case(text, separators[i]))
            return (struct delimiter){strlen(separators[i]), SEPARATORS_GS};
    for (size_t i = 0; i < COUNT(breaks); i++)
        if (*text == *breaks[i] && text_starts_any_case(text, breaks[i]))
            return (struct delimiter){strlen(breaks[i]), SEPARATORS_BREAK};
    return read_name(text);
}

bool separators_start(const char *text)
{
    return read_delimiter(text).length != 0;
}

const char *separators_find(const char *value)
{
    for (; *value; value++)
        if (separators_start(value))
            return value;
    return NULL;
}

bool separators_check_value(const char *value, const char *field, struct errors *errors)
{
    const char *delimiter = separators_find(value);
    return !delimiter ||
           errors_refuse(
               errors, field, "bad_character",
               "\"%.60s\" has %s at position %zu, so it is not one value; remove that, or "
               "give a whole scan as barcode data",
               value,
               read_delimiter(delimiter).meaning == SEPARATORS_GS
                   ? "a separator (GS)"
                   : "a scanner's framing or a line end",
               utf8_position(value, delimiter));
}

/* Returns the length of the white space character or delimiter that starts the text, or 0. Only one
 * character is passed to text_trim(), which would otherwise run strlen() on the whole text. */
static size_t framing_length(const char *text)
{
    char first[sizeof "\U0010FFFF"];
    const char *next = text;
    if (!*text)
        return 0;
    utf8_next(&next);
    size_t length = (size_t)(next - text);
    text_copy(first, sizeof first, text, length);
    return *text_trim(first) ? read_delimiter(text).length : length;
}

/* A final name in parentheses, such as (GS), is not trimmed: it may end the serial in a URI. */
char *separators_trim(char *text)
{
    text = text_trim(text);
    for (size_t length; (length = framing_length(text));)
        text += length;
    size_t end = strlen(text);
    for (size_t length = 1; length <= DELIMITER_MAX_LENGTH && length <= end; length++) {
        if (text[end - length] == '(' || read_delimiter(text + end - length).length != length)
            continue;
        end -= length;
        text[end] = '\0';
        length = 0;
    }
    return text_trim(text);
}

const char *separators_find_link(const char *text)
{
    if (text_starts_any_case(text, "]Q1") || text_starts_any_case(text, "]d1"))
        text += IDENTIFIER_LENGTH;
    return text_starts_any_case(text, "http") ? text : NULL;
}

size_t separators_code_length(const char *text)
{
    int kind = text_index("([", text[0]);
    size_t digits = kind < 0 ? 0 : strspn(text + 1, TEXT_DIGITS);
    return digits >= 2 && digits <= 4 && text[1 + digits] == ")]"[kind] ? digits : 0;
}

/* Copies a leading Digital Link URL to `out`. Returns the bytes consumed, or 0 if there is none. */
static size_t take_link(const char *text, struct buf *out)
{
    const char *link = separators_find_link(text);
    size_t length = 0;
    while (link && link[length] && (link[length] == '(' || !separators_start(link + length)))
        length++;
    if (!length)
        return 0;
    buf_add(out, link, length);
    return (size_t)(link - text) + length;
}

static size_t take_identifier(const char *text, struct buf *out)
{
    if (is_gs1_identifier(text)) {
        buf_printf(out, "%c%c", SEPARATORS_BREAK, SEPARATORS_GS);
        return IDENTIFIER_LENGTH;
    }
    char name[IDENTIFIER_LENGTH + 1];
    text_copy(name, sizeof name, text, strnlen(text, IDENTIFIER_LENGTH));
    bool is_itf = !strcmp(name, "]I0") || !strcmp(name, "]I1");
    if (!is_itf && strcmp(name, "]E0") != 0 && strcmp(name, "]E4") != 0)
        return 0;
    const char *digits = text + IDENTIFIER_LENGTH;
    size_t count = strspn(digits, TEXT_DIGITS);
    if (is_itf ? count != 14 : count != 8 && count != 12 && count != 13)
        return 0;
    char gtin[AI_VALUE_SIZE];
    text_copy(gtin, sizeof gtin, digits, count);
    if (count == 8 && !strcmp(name, "]E0"))
        spelling_expand_upc_e(gtin);
    buf_printf(out, "%c%c01%.*s%s", SEPARATORS_BREAK, SEPARATORS_GS, 14 - (int)strlen(gtin),
               "000000", gtin);
    return IDENTIFIER_LENGTH + count;
}

/* Skips the header of an ISO/IEC 15434 envelope, whose format 05 holds GS1 data. */
static size_t take_envelope(const char *text)
{
    if (strncmp(text, "[)>", 3) != 0)
        return 0;
    size_t length = 3 + read_delimiter(text + 3).length;
    return !strncmp(text + length, "05", 2) && separators_start(text + length + 2) ? length + 2 : 0;
}

/* Copies an AI in its brackets, and skips the white space after it. */
static size_t take_code(const char *text, struct buf *out)
{
    size_t digits = separators_code_length(text);
    if (!digits)
        return 0;
    buf_add(out, text, digits + 2);
    return digits + 2 + strspn(text + digits + 2, " \t\r\n");
}

/* Copies one character, and the letters and digits that follow it. */
static size_t take_plain(const char *text, struct buf *out)
{
    size_t length = 1;
    while (*text != SEPARATORS_BREAK && is_plain(text[length]))
        length++;
    buf_add(out, text, length);
    return length;
}

void separators_unify(const char *text, struct buf *out)
{
    buf_reserve(out, 0);
    while (*text) {
        bool is_start = !out->length || out->data[out->length - 1] == SEPARATORS_BREAK;
        struct delimiter delimiter = read_delimiter(text);
        size_t taken = delimiter.length;
        if (taken)
            buf_add_char(out, delimiter.meaning);
        if (!taken && is_start)
            taken = *text == ' ' ? 1 : take_envelope(text) + take_link(text, out);
        if (!taken && *text == ']')
            taken = take_identifier(text, out);
        if (!taken)
            taken = take_code(text, out);
        text += taken ? taken : take_plain(text, out);
    }
}
