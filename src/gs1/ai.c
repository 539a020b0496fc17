#include "gs1/ai.h"

#include <stdlib.h>

#include "base/text.h"

const char *const ai_dates[AI_DATE_COUNT] = {"17", "16", "15", "13", "11"};

/* strncmp() over a row's code, without the call: every element of every job comes this way. */
static int compare_start(const char *data, const char *code)
{
    for (; *code; data++, code++)
        if (*data != *code)
            return (unsigned char)*data - (unsigned char)*code;
    return 0;
}

static int compare_row(const void *data, const void *row)
{
    const struct ai *ai = row;
    if (compare_start(data, ai->first) < 0)
        return -1;
    return compare_start(data, ai->last) > 0;
}

const struct ai *ai_find_start(const char *data)
{
    const struct ai *ai = bsearch(data, ai_table, ai_table_count, sizeof *ai, compare_row);
    for (size_t i = 0; ai && ai->first[i]; i++)
        if (!text_is_digit(data[i]))
            return NULL;
    return ai;
}

const struct ai *ai_find(const char *code)
{
    const struct ai *ai = ai_find_start(code);
    return ai && strlen(code) == strlen(ai->first) ? ai : NULL;
}

bool ai_is_code_or_pattern(const char *text)
{
    char example[AI_CODE_SIZE];
    bool fits = TEXT_SET(example, text);
    if (strlen(example) == 4 && example[3] == 'n')
        example[3] = '0';
    return fits && ai_find(example);
}

bool ai_matches(const char *code, const char *pattern, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (!code[i] || (pattern[i] != 'n' && pattern[i] != code[i]))
            return false;
    return !code[length];
}

/* No two AIs are the same number, as only those of two digits start with 0. Patterns come after. */
bool ai_set_add(struct ai_set *set, const char *code)
{
    size_t digits = strspn(code, TEXT_DIGITS);
    uint64_t place = text_digits_value(code, digits) + (code[digits] == 'n' ? 10000 : 0);
    uint8_t bit = (uint8_t)(1u << place % 8);
    bool is_new = !(set->bits[place / 8] & bit);
    set->bits[place / 8] |= bit;
    return is_new;
}

size_t ai_max_length(const struct ai *ai)
{
    size_t length = 0;
    for (size_t i = 0; i < AI_PARTS_MAX; i++)
        length += ai->parts[i].max;
    return length;
}

bool ai_is_net_weight(const char *code)
{
    return ai_matches(code, "310n", 4) || ai_matches(code, "320n", 4);
}

int ai_date_rank(const char *code)
{
    if (code[0] != '1' || !code[1] || code[2])
        return -1;
    for (int i = 0; i < AI_DATE_COUNT; i++)
        if (code[1] == ai_dates[i][1])
            return i;
    return -1;
}
