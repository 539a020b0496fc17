#include "gs1/parse.h"

#include "base/mem.h"
#include "base/text.h"

/* The length of the AI if the text starts with one in its marks, such as (10); else 0. */
static size_t marked_code_length(const char *text, const char *marks)
{
    if (text[0] != marks[0])
        return 0;
    size_t digits = strspn(text + 1, TEXT_DIGITS);
    return digits >= 2 && digits <= 4 && text[1 + digits] == marks[1] ? digits : 0;
}

static bool parse_marked(const char *text, const char *marks, struct gs1_data *data,
                         const char *field, struct faults *faults)
{
    if (!marked_code_length(text, marks))
        return faults_add(faults, field, "bad_syntax",
                          "\"%.40s\" must start with an AI of 2 to 4 digits, such as %c01%c", text,
                          marks[0], marks[1]);
    bool valid = true;
    struct buf value = {0};
    while (*text) {
        char code[AI_CODE_SIZE];
        size_t digits = marked_code_length(text, marks);
        text_copy(code, sizeof code, text + 1, digits);
        buf_reserve(&value, 0);
        for (text += digits + 2; *text && !marked_code_length(text, marks); text++) {
            text += text[0] == '\\' && text[1] == '(';
            buf_add_char(&value, *text);
        }
        valid &= gs1_add(data, code, text_trim(value.data), field, faults);
        buf_truncate(&value, 0);
    }
    buf_free(&value);
    return valid;
}

static size_t separator_length(const char *text)
{
    static const char *const spellings[] = {"\035", "^", "<GS>", "\u241D"};
    for (size_t i = 0; i < COUNT(spellings); i++)
        if (!strncmp(text, spellings[i], strlen(spellings[i])))
            return strlen(spellings[i]);
    return 0;
}

static bool parse_scan(const char *text, struct gs1_data *data, const char *field,
                       struct faults *faults)
{
    bool valid = true;
    struct buf value = {0};
    text += separator_length(text);
    do {
        const struct ai *ai = ai_find_start(text);
        if (!ai) {
            valid = faults_add(faults, field, "unknown_ai",
                               "no AI starts at \"%.20s\"; write the data as (01)...(10)..., or "
                               "as scanned, with GS after each value of variable length",
                               text);
            break;
        }
        char code[AI_CODE_SIZE];
        text_copy(code, sizeof code, text, strlen(ai->first));
        size_t limit = ai->flags & AI_PREDEFINED ? ai_max_length(ai) : SIZE_MAX;
        for (text += strlen(code); *text && value.length < limit && !separator_length(text); text++)
            buf_add_char(&value, *text);
        valid &= gs1_add(data, code, buf_text(&value), field, faults);
        buf_truncate(&value, 0);
        text += separator_length(text);
    } while (*text);
    buf_free(&value);
    return valid;
}

bool gs1_parse(const char *text, struct gs1_data *data, const char *field, struct faults *faults)
{
    /* ISO/IEC 15424: GS1-128, DataBar, DataMatrix, QR Code and DotCode. */
    static const char *const identifiers[] = {"]C1", "]e0", "]d2", "]Q3", "]J1"};
    for (size_t i = 0; i < COUNT(identifiers); i++) {
        if (!strncmp(text, identifiers[i], 3)) {
            text += 3;
            break;
        }
    }
    if (text[0] == ']')
        return faults_add(faults, field, "bad_syntax",
                          "the identifier %.3s marks a symbol that is not GS1; GS1-128 is ]C1",
                          text);
    if (text[0] == '(')
        return parse_marked(text, "()", data, field, faults);
    if (text[0] == '[')
        return parse_marked(text, "[]", data, field, faults);
    return parse_scan(text, data, field, faults);
}
