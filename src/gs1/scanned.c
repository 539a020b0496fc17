#include "gs1/scanned.h"

#include "base/text.h"
#include "gs1/ai_value.h"
#include "gs1/data.h"
#include "gs1/digital_link.h"
#include "gs1/scan_separators.h"
#include "gs1/value_spelling.h"

enum {
    TAIL_MIN = 4, /* the least length of a lot or serial inside a value that suggests a lost GS */
};

struct bare_key {
    const char *code;
    size_t digits; /* how many digits the text had, before a GTIN was padded to 14 */
    char value[AI_VALUE_SIZE];
};

static bool read_key_shape(const char *text, struct bare_key *key)
{
    if (!spelling_sscc(text, false, key->value, "", NULL))
        return false;
    key->digits = strlen(key->value);
    key->code = key->digits == 18 ? "00" : "01";
    return key->digits == 18 || spelling_gtin(text, false, key->value, "", NULL);
}

bool scanned_is_key_shaped(const char *text)
{
    char digits[AI_VALUE_SIZE];
    size_t count = spelling_sscc(text, false, digits, "", NULL) ? strlen(digits) : 0;
    return count == 8 || (count >= 12 && count <= 14) || count == 18;
}

static bool read_key(const char *text, struct bare_key *key)
{
    return read_key_shape(text, key) &&
           ai_value_check(ai_find(key->code), key->code, key->value, "", NULL);
}

bool scanned_is_barcode_syntax(const char *text)
{
    if (text_is_all(text, TEXT_DIGITS "ABCDEFabcdef"))
        return false;
    struct buf unified = {0};
    separators_unify(text, &unified);
    const char *start = unified.data + strspn(unified.data, (const char[]){SEPARATORS_BREAK, '\0'});
    bool has_syntax = text_index("([]", *start) >= 0 || strchr(start, SEPARATORS_GS) ||
                      separators_find_link(start);
    buf_free(&unified);
    return has_syntax;
}

/* Whether `text`, a suffix of the element's value, looks like further elements that were joined to
 * it by a lost GS separator. Parses them into `tail`. */
static bool is_tail(const char *text, const struct gs1_element *element,
                    const struct gs1_data *data, struct gs1_data *tail)
{
    const struct ai *ai = ai_find_start(text);
    tail->count = 0;
    if (!ai || ai == element->ai || !gs1_parse(text, tail, "", NULL) ||
        gs1_counterpart(data, tail->items))
        return false;
    char head[AI_VALUE_SIZE];
    text_copy(head, sizeof head, element->value, (size_t)(text - element->value));
    if (!ai_value_check(element->ai, element->code, head, "", NULL))
        return false;
    const struct gs1_element *first = tail->items;
    if (ai->flags & AI_PREDEFINED)
        return first->code[0] != '2';
    /* Ignore a value that ends in punctuation: it may be a serial with a lot packed into it. */
    const char *last = text + strlen(text) - 1;
    bool is_plain = strchr(TEXT_DIGITS TEXT_UPPER TEXT_LOWER, *last);
    bool has_edge = !text_is_digit(text[-1]) || !text_is_digit(first->value[0]);
    return text_word_index("10 21", first->code) >= 0 && strlen(first->value) >= TAIL_MIN &&
           text - element->value >= 2 && is_plain && has_edge;
}

/* Warns if the last value seems to contain further elements. A scanner that drops GS turns all that
 * follows the first variable-length AI into one value. */
static void warn_of_lost_separator(const struct scanned_source *source, const struct gs1_data *data)
{
    const struct gs1_element *element = &data->items[data->count - 1];
    struct gs1_data tail;
    const char *at = element->value + 1;
    if (element->ai->flags & AI_PREDEFINED || !element->value[0])
        return;
    while (*at && !is_tail(at, element, data, &tail))
        at++;
    if (!*at)
        return;
    struct buf rest = {0};
    gs1_write_readable(tail.items, tail.count, &rest);
    errors_add(
        source->warnings, source->field, "maybe_separator",
        "(%s) %s is read as \"%s\"; if it is \"%.*s\" followed by %s, the separator (GS) has been "
        "lost: set the scanner to send it. If not, write it as (%s)%s",
        element->code, element->ai->title, element->value, (int)(at - element->value),
        element->value, rest.data, element->code, element->value);
    buf_free(&rest);
}

/* Warns if a value contains %1D, FNC1 or text like (10), which was probably meant to end it. */
static bool warn_of_inner_separator(const struct scanned_source *source,
                                    const struct gs1_element *element)
{
    const char *suspect = strcasestr(element->value, "%1D");
    suspect = suspect ? suspect : strcasestr(element->value, "FNC1");
    for (const char *at = element->value; !suspect && (at = strchr(at, '(')); at++) {
        size_t digits = separators_code_length(at);
        const struct ai *ai = ai_find_start(at + 1);
        suspect = ai && strlen(ai->first) == digits && at[2 + digits] ? at : NULL;
    }
    if (suspect)
        errors_add(source->warnings, source->field, "maybe_separator",
                   "(%s) %s is read as \"%s\"; if it ends before \"%s\", write <GS> there",
                   element->code, element->ai->title, element->value, suspect);
    return suspect != NULL;
}

static bool add_elements(const char *symbol, const struct scanned_source *source,
                         struct gs1_data *data)
{
    size_t before = data->count;
    if (!gs1_parse(symbol, data, source->field, source->errors))
        return false;
    const char *scan = symbol + (*symbol == SEPARATORS_GS);
    bool has_warned = false;
    /* Skip the warning for input with \( or [10]: its writer has shown which ( are data. */
    for (size_t i = before; source->warnings && !strpbrk(scan, "[\\") && i < data->count; i++)
        has_warned |= warn_of_inner_separator(source, &data->items[i]);
    if (source->warnings && !has_warned && data->count > before && text_is_digit(*scan) &&
        !strchr(scan, SEPARATORS_GS) && !strchr(scan, '('))
        warn_of_lost_separator(source, data);
    return true;
}

static bool has_key(const struct gs1_data *data)
{
    for (size_t i = 0; data && i < data->count; i++)
        if (data->items[i].ai->flags & AI_KEY || !strcmp(data->items[i].code, "02"))
            return true;
    return false;
}

/* Whether the label's other barcodes, or other request fields, give a key such as its GTIN. */
static bool has_key_elsewhere(const struct scanned_source *source, const struct gs1_data *others)
{
    return has_key(others) || (source->is_whole_label && has_key(source->known));
}

/* Handles digits with the length of a GTIN or SSCC but a wrong check digit. Reads them as elements
 * if they are valid as such; otherwise adds an error, usually for the mistyped key. */
static bool read_near_key(const char *symbol, const struct gs1_data *others,
                          const struct scanned_source *source, struct gs1_data *data)
{
    struct gs1_data elements = {0};
    struct bare_key key;
    if (gs1_parse(symbol, &elements, "", NULL)) {
        if (!(elements.items->ai->flags & AI_PREDEFINED) && strlen(symbol) > 8 &&
            !has_key_elsewhere(source, others))
            errors_add(source->warnings, source->field, "other_reading",
                       "\"%s\" is read as (%s)%s, since it has the wrong check digit for a GTIN or "
                       "an SSCC",
                       symbol, elements.items->code, elements.items->value);
        return add_elements(symbol, source, data);
    }
    if (elements.count && elements.items->value[0] && elements.items->ai->flags & AI_PREDEFINED &&
        symbol[0] == '0')
        return add_elements(symbol, source, data);
    if (!read_key_shape(symbol, &key))
        return spelling_gtin(symbol, false, key.value, source->field, source->errors);
    return gs1_add(data, key.code, key.value, source->field, source->errors);
}

enum choice {
    CHOOSE_KEY,
    CHOOSE_ELEMENTS,
    CHOOSE_NEITHER,
};

/* Decides whether digits that are valid both ways are a GTIN or SSCC, or AIs with values. Any
 * digits make a valid lot, so AIs win only if the first has a strict format, like a date. */
static enum choice choose(const struct bare_key *key, const struct gs1_data *elements)
{
    const struct ai *first = elements->items->ai;
    bool is_checked = (first->flags & AI_PREDEFINED && strcmp(first->first, "20") != 0) ||
                      text_word_index("253 255 8003", first->first) >= 0;
    if (!is_checked)
        return CHOOSE_KEY;
    return key->digits == 8 || key->digits == 18 ? CHOOSE_ELEMENTS : CHOOSE_NEITHER;
}

static bool has_value(const struct gs1_data *data, const char *code, const char *value)
{
    return data && (!strcmp(gs1_value(data, code), value) ||
                    (!strcmp(code, "01") && !strcmp(gs1_value(data, "02"), value)));
}

/* Adds a valid GTIN or SSCC that has no AI; or, if its digits are more likely AIs with values, adds
 * those. `others` holds the elements of the label's other barcodes. */
static bool read_key_or_elements(const char *symbol, const struct bare_key *key,
                                 const struct gs1_data *others, const struct scanned_source *source,
                                 struct gs1_data *data)
{
    struct gs1_data elements = {0};
    if (!gs1_parse(symbol, &elements, "", NULL) || has_value(others, key->code, key->value) ||
        has_value(source->known, key->code, key->value))
        return gs1_add(data, key->code, key->value, source->field, source->errors);
    if (has_value(source->known, elements.items->code, elements.items->value))
        return add_elements(symbol, source, data);
    enum choice choice =
        has_key_elsewhere(source, others) ? CHOOSE_ELEMENTS : choose(key, &elements);
    struct buf as_key = {0};
    struct buf as_elements = {0};
    buf_printf(&as_key, "(%s)%s", key->code, key->value);
    gs1_write_readable(elements.items, elements.count, &as_elements);
    if (choice == CHOOSE_NEITHER)
        errors_add(source->errors, source->field, "ambiguous",
                   "\"%s\" may be %s or %s; write it in one of those ways", symbol, as_key.data,
                   as_elements.data);
    else if (choice == CHOOSE_ELEMENTS || !source->is_whole_label)
        errors_add(source->warnings, source->field, "other_reading",
                   "\"%s\" is read as %s; if it is %s, write it so", symbol,
                   choice == CHOOSE_KEY ? as_key.data : as_elements.data,
                   choice == CHOOSE_KEY ? as_elements.data : as_key.data);
    buf_free(&as_key);
    buf_free(&as_elements);
    if (choice == CHOOSE_KEY)
        return gs1_add(data, key->code, key->value, source->field, source->errors);
    return choice == CHOOSE_ELEMENTS && add_elements(symbol, source, data);
}

static bool read_symbol(const char *symbol, const struct gs1_data *certain,
                        const struct scanned_source *source, struct gs1_data *data)
{
    char host[LINK_HOST_SIZE];
    struct bare_key key;
    if (separators_find_link(symbol))
        return link_parse(symbol, data, host, source->field, source->errors);
    const struct gs1_data *others = has_key(certain) ? certain : data;
    if (read_key(symbol, &key))
        return read_key_or_elements(symbol, &key, others, source, data);
    if (scanned_is_key_shaped(symbol))
        return read_near_key(symbol, others, source, data);
    /* Accept AI 00 or 01 and its value typed in groups, such as 00 1 0614141 123456789 7. */
    bool is_grouped = symbol[0] == '0' && spelling_sscc(symbol, false, key.value, "", NULL) &&
                      strlen(key.value) == (symbol[1] == '0' ? 20 : 16);
    return add_elements(is_grouped ? key.value : symbol, source, data);
}

/* Splits the text into its barcode symbols, each ended by a NUL, and drops the empty ones. */
static void split(const char *text, struct buf *symbols)
{
    struct buf unified = {0};
    separators_unify(text, &unified);
    for (char *rest = unified.data; rest;) {
        char *symbol = text_trim(strsep(&rest, (const char[]){SEPARATORS_BREAK, '\0'}));
        if (symbol[strspn(symbol, (const char[]){SEPARATORS_GS, ' ', '\0'})])
            buf_add(symbols, symbol, strlen(symbol) + 1);
    }
    buf_free(&unified);
}

/* Collects into `certain` the elements of all barcodes that cannot be a GTIN or SSCC without AI. */
static void read_certain(const struct buf *symbols, struct gs1_data *certain)
{
    const struct scanned_source silent = {.field = ""};
    for (size_t at = 0; at < symbols->length; at += strlen(symbols->data + at) + 1)
        if (!scanned_is_key_shaped(symbols->data + at))
            read_symbol(symbols->data + at, NULL, &silent, certain);
}

bool scanned_check_length(const char *text, const char *field, struct errors *errors)
{
    size_t length = strlen(text);
    return length <= SCANNED_LENGTH_MAX ||
           errors_refuse(errors, field, "bad_length",
                         "\"%.40s\" has %zu bytes, and a scan or a tag has at most %d; give the "
                         "data of one label",
                         text, length, SCANNED_LENGTH_MAX);
}

bool scanned_read(const char *text, const struct scanned_source *source, struct gs1_data *data)
{
    if (!scanned_check_length(text, source->field, source->errors))
        return false;
    struct buf symbols = {0};
    split(text, &symbols);
    struct gs1_data certain = {0};
    if (symbols.length > strlen(buf_text(&symbols)) + 1)
        read_certain(&symbols, &certain);
    bool is_valid = symbols.length || errors_refuse(source->errors, source->field, "bad_syntax",
                                                    "it holds only separators, and no data");
    for (size_t at = 0; at < symbols.length; at += strlen(symbols.data + at) + 1)
        is_valid &= read_symbol(symbols.data + at, &certain, source, data);
    buf_free(&symbols);
    return is_valid;
}
