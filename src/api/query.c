#include "api/query.h"

#include "api/own_tags.h"
#include "base/clock.h"
#include "base/mem.h"
#include "base/text.h"
#include "gs1/rules.h"
#include "gs1/spelling.h"
#include "input/gs1_data_input.h"

enum {
    LIMIT_DEFAULT = 100,
    LIMIT_MAX = 1000
};

int query_choice(struct request *request, const char *parameter, const char *choices)
{
    char word[16];
    int place = request_parameter(request, parameter, word, sizeof word)
                    ? text_word_index(choices, word)
                    : 0;
    if (place < 0)
        errors_add(&request->errors, parameter, "bad_value", "\"%s\" must be one of: %s", word,
                   choices);
    return place < 0 ? 0 : place;
}

int query_limit(struct request *request)
{
    int limit = LIMIT_DEFAULT;
    request_number(request, "limit", 1, LIMIT_MAX, &limit);
    return limit;
}

void query_cursor(struct request *request, struct search_cursor *cursor)
{
    char text[64];
    if (!request_parameter(request, "next", text, sizeof text))
        return;
    int64_t *numbers[] = {&cursor->created, &cursor->key, &cursor->number};
    char *rest = text;
    bool valid = true;
    for (size_t i = 0; i < COUNT(numbers); i++)
        valid =
            valid && rest &&
            text_to_integer(strsep(&rest, "-"), 0, i < 2 ? INT64_MAX : INT32_MAX - 1, numbers[i]);
    if (!valid || rest)
        errors_add(&request->errors, "next", "bad_value",
                   "it must be the \"next\" of the page before, unchanged");
}

static bool is_lot(const char *text)
{
    return rules_check(ai_find("10"), "10", text, "", NULL);
}

static bool is_reading(const char *text)
{
    struct reading reading;
    return reading_parse(text, READING_ITEM, &reading, "", NULL, NULL);
}

void query_goods(struct request *request, struct gs1_data *data)
{
    struct errors *errors = &request->errors;
    char text[AI_VALUE_SIZE];
    char gtin[AI_VALUE_SIZE];
    if (request_parameter(request, "gtin", text, sizeof text) &&
        data_input_spell_key(text, "01", false, gtin, "gtin", errors))
        gs1_add(data, "01", gtin, "gtin", errors);
    if (request_code(request, "lot", is_lot, text, sizeof text))
        gs1_add(data, "10", text, "lot", errors);
}

static bool is_serial(const char *text)
{
    return rules_check(ai_find("21"), "21", text, "", NULL);
}

void query_serial(struct request *request, struct gs1_data *data)
{
    char text[AI_VALUE_SIZE];
    if (request_code(request, "serial", is_serial, text, sizeof text))
        gs1_add(data, "21", text, "serial", &request->errors);
}

int query_date(struct request *request, const char *parameter)
{
    char text[AI_VALUE_SIZE];
    char date[AI_VALUE_SIZE];
    if (!request_parameter(request, parameter, text, sizeof text))
        return 0;
    if (text_word_index("today", text) >= 0)
        return config_today(request->config);
    if (!spelling_date(text, clock_year(), date, parameter, &request->errors))
        return 0;
    /* The rules are the same for each of the five dates, and the message should name none. */
    if (rules_check(ai_find("17"), "17", date, "", NULL))
        return spelling_full_date(date, clock_year());
    errors_add(&request->errors, parameter, "bad_date",
               "\"%s\" is not a date as YYMMDD; write it as YYYY-MM-DD", text);
    return 0;
}

void query_note_scan(struct request *request, const char *parameter)
{
    char text[QUERY_SCAN_SIZE];
    size_t place = errors_end(&request->errors);
    if (request_code(request, parameter, is_reading, text, sizeof text))
        own_tags_note(request, text);
    errors_truncate(&request->errors, place);
}

bool query_scan(struct request *request, const char *parameter, char text[QUERY_SCAN_SIZE],
                struct reading *reading, struct errors *warnings)
{
    enum reading_kind kind = strcmp(parameter, "barcode") ? READING_ITEM : READING_BARCODE;
    return request_code(request, parameter, is_reading, text, QUERY_SCAN_SIZE) &&
           reading_parse_owned(text, kind, own_tags_owner(request), reading, parameter,
                               &request->errors, warnings);
}

static bool is_any_text(const char *text)
{
    return *text != '\0';
}

bool query_text(struct request *request, const char *parameter, char *out, size_t size)
{
    return request_code(request, parameter, is_any_text, out, size);
}

/* The parameter is sku, or meta.NAME. */
static void read_term(struct request *request, const char *parameter, void *context)
{
    struct buf *terms = context;
    char value[JOB_TEXT_MAX + 1];
    if (!query_text(request, parameter, value, sizeof value))
        return;
    const char *member = strchr(parameter, '.');
    struct buf name = {0};
    if (member && !(text_unescape(member + 1, strlen(member + 1), &name) && name.length))
        errors_add(&request->errors, parameter, "bad_syntax", "write it like meta.order");
    else
        job_write_term(member ? text_lower(name.data) : NULL, value, terms);
    buf_add_char(terms, '\0');
    buf_free(&name);
}

void query_terms(struct request *request, struct buf *terms)
{
    read_term(request, "sku", terms);
    request_each_parameter(request, "meta.", read_term, terms);
}
