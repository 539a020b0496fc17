#include "gs1/parse.h"

#include "base/text.h"
#include "gs1/rules.h"
#include "gs1/separators.h"

struct parser {
    const char *at;
    struct buf value;
    struct gs1_data *data;
    const char *field;
    struct errors *errors;
    bool is_valid;
};

static const char ends[] = {SEPARATORS_GS, SEPARATORS_BREAK, '\0'};

/* For a value that has been refused: whether it may have run on into the next element. */
static const char *doubt_value(const struct ai *ai, const char *value, bool is_scanned)
{
    static const char lost[] = "; if another AI starts inside it, the separator (GS) before that "
                               "has been lost: set the scanner to send it, or write <GS> there";
    static const char replaced[] = "; if a scanner has put that for the separator (GS), set it to "
                                   "send GS, or write <GS> there";
    if (ai->flags & AI_PREDEFINED || !*value)
        return "";
    if (is_scanned ? !text_is_all(value, RULES_SET_82) : strpbrk(value, "|~") != NULL)
        return replaced;
    bool runs_on =
        strlen(value) > ai_max_length(ai) || (ai->parts[0].set == 'N' && !text_is_digits(value));
    return is_scanned && runs_on ? lost : "";
}

static void add_value(struct parser *parser, const char *code, const char *value, bool is_scanned)
{
    size_t place = errors_end(parser->errors);
    if (gs1_add(parser->data, code, value, parser->field, parser->errors))
        return;
    parser->is_valid = false;
    if (ai_find(code))
        errors_extend(parser->errors, place, doubt_value(ai_find(code), value, is_scanned));
}

/* A readable line groups the digits of a key. Only a fixed length shows that no AI hides in them.
 */
static void join_groups(const struct ai *ai, char *value)
{
    if (!ai || ai->parts[0].set != 'N' || ai->parts[0].min != ai->parts[0].max ||
        (ai->parts[1].set && !(ai->flags & AI_KEY)))
        return;
    char *out = value;
    for (const char *at = value; *at; at++) {
        bool is_wide = !strncmp(at, "\u00A0", 2);
        if (*at != ' ' && !is_wide)
            *out++ = *at;
        at += is_wide;
    }
    *out = '\0';
}

/* Each parse_ function reads one element. False if it cannot tell where the next one starts. */
static bool parse_marked(struct parser *parser, const char *marks)
{
    const char *text = parser->at;
    size_t digits = separators_code_length(text);
    if (!digits)
        return errors_refuse(parser->errors, parser->field, "bad_syntax",
                             "\"%.40s\" must start with an AI of 2 to 4 digits, such as %c01%c",
                             text, marks[0], marks[1]);
    char code[AI_CODE_SIZE];
    text_copy(code, sizeof code, text + 1, digits);
    for (text += digits + 2;
         !strchr(ends, *text) && !(*text == marks[0] && separators_code_length(text)); text++) {
        text += text[0] == '\\' && text[1] == '(';
        buf_add_char(&parser->value, *text);
    }
    parser->at = text;
    char *value = text_trim(parser->value.data);
    join_groups(ai_find(code), value);
    add_value(parser, code, value, false);
    return true;
}

static bool parse_scanned(struct parser *parser)
{
    const char *text = parser->at;
    if (text[0] == ']')
        return errors_refuse(parser->errors, parser->field, "bad_syntax",
                             "the identifier %.3s marks a symbol that is not GS1, or has the wrong "
                             "number of digits; GS1-128 is ]C1",
                             text);
    const struct ai *ai = ai_find_start(text);
    if (!ai)
        return errors_refuse(parser->errors, parser->field, "unknown_ai",
                             "no AI starts at \"%.20s\"; write the data as (01)...(10)..., or as "
                             "scanned, with the separator GS after each value of variable length",
                             text);
    char code[AI_CODE_SIZE];
    text_copy(code, sizeof code, text, strlen(ai->first));
    size_t limit = ai->flags & AI_PREDEFINED ? ai_max_length(ai) : SIZE_MAX;
    for (text += strlen(code); !strchr(ends, *text) && parser->value.length < limit; text++)
        buf_add_char(&parser->value, *text);
    parser->at = text;
    /* Spaces may stand around a symbol, but inside a value they are an error. */
    while (*text != SEPARATORS_GS && parser->value.length &&
           parser->value.data[parser->value.length - 1] == ' ')
        buf_truncate(&parser->value, parser->value.length - 1);
    add_value(parser, code, parser->value.data, true);
    return true;
}

static bool parse_element(struct parser *parser)
{
    buf_truncate(&parser->value, 0);
    if (*parser->at == '(')
        return parse_marked(parser, "()");
    if (*parser->at == '[')
        return parse_marked(parser, "[]");
    return parse_scanned(parser);
}

static const char *skip_gap(const char *text)
{
    static const char gaps[] = {SEPARATORS_GS, SEPARATORS_BREAK, ' ', '\0'};
    const char *next = text + strspn(text, gaps);
    /* A space alone does not part two scanned elements: it may be a scanner's separator. */
    return *text == ' ' && text_is_digit(text[strspn(text, " ")]) ? text : next;
}

bool gs1_parse(const char *text, struct gs1_data *data, const char *field, struct errors *errors)
{
    struct buf unified = {0};
    separators_unify(text, &unified);
    struct parser parser = {.at = skip_gap(unified.data),
                            .data = data,
                            .field = field,
                            .errors = errors,
                            .is_valid = true};
    buf_reserve(&parser.value, 0);
    bool goes_on;
    do {
        goes_on = parse_element(&parser);
        parser.at = skip_gap(parser.at);
    } while (goes_on && *parser.at);
    buf_free(&parser.value);
    buf_free(&unified);
    return goes_on && parser.is_valid;
}
