/* The table of GS1 Application Identifiers (AIs), and look-ups in it. All its data is static. */
#ifndef GS1_AI_H
#define GS1_AI_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    AI_CODE_SIZE = 5,
    AI_VALUE_SIZE = 91,
    AI_PARTS_MAX = 5,
};

enum ai_flag {
    AI_PREDEFINED = 1, /* predefined length: no separator follows it */
    AI_KEY = 2,        /* a primary key of GS1 Digital Link */
    AI_QUERY = 4,      /* may stand in a Digital Link's query string */
};

/* What a part of an AI's value must satisfy beyond its character set and length; see rules.c. */
enum ai_rule {
    RULE_NONE,
    RULE_KEY,        /* ends in a GS1 check digit */
    RULE_PREFIX,     /* starts with a GS1 Company Prefix */
    RULE_PAIR,       /* a company prefix, and a check character pair at the end */
    RULE_PAIR_ALPHA, /* as RULE_PAIR, and not all digits */
    RULE_DATE,
    RULE_DATE_OR_MONTH, /* day 00 is allowed */
    RULE_HOUR,          /* hh or hhmm */
    RULE_SIXTY,
    RULE_COUNTRY,
    RULE_COUNTRY_OR_999,
    RULE_COUNTRY_LETTERS,
    RULE_CURRENCY,
    RULE_DECIMALS, /* the AI's last digit gives its decimal places */
    RULE_PERCENT_ENCODED,
    RULE_LATITUDE,
    RULE_LONGITUDE,
    RULE_YES_NO,
    RULE_HYPHEN,
    RULE_IMPORTER,
    RULE_MEDIA_TYPE,
    RULE_SEX,
    RULE_BIRTH_ORDER,
    RULE_ZERO,
    RULE_NOT_ZERO,
    RULE_NO_LEADING_ZERO,
    RULE_WINDING,
    RULE_PIECE_OF_TOTAL,
    RULE_IBAN,
};

struct ai_part {
    char set; /* N digits, X GS1's 82 characters, Y its 39, Z base64url; 0 ends the list */
    unsigned char min;
    unsigned char max;
    bool optional;
    enum ai_rule rule;
};

struct ai {
    const char *first; /* a row covers a range, such as 3100 to 3105 */
    const char *last;
    unsigned flags;
    const char *title;
    struct ai_part parts[AI_PARTS_MAX];
    /* The next three are lists of AIs separated by spaces, or NULL. An n stands for any digit. */
    const char *needs;      /* one of these AIs must be present; 01+21 means both */
    const char *excludes;   /* none of these AIs may be present */
    const char *qualifiers; /* what may follow this key in a Digital Link's path, in order */
};

/* Every AI, sorted by the member `first` in strcmp() order. */
extern const struct ai ai_table[];
extern const size_t ai_table_count;

/* Returns the table's row for an AI code, or NULL if GS1 defines no such AI. */
const struct ai *ai_find(const char *code);

/* Returns the AI that scan data starts with, or NULL. No AI is the start of another. */
const struct ai *ai_find_start(const char *data);

/* Whether the text is an AI, or a pattern such as 310n for one with decimals. */
bool ai_is_code_or_pattern(const char *text);

/* Whether the code fits a pattern of that length, such as 310n. */
bool ai_matches(const char *code, const char *pattern, size_t length);

size_t ai_max_length(const struct ai *ai);

bool ai_is_net_weight(const char *code);

/* The five dates of a trade item, in the order in which a tag or a label prefers them. */
enum {
    AI_DATE_COUNT = 5
};
extern const char *const ai_dates[AI_DATE_COUNT];

/* Returns the index of an AI in ai_dates, or -1. */
int ai_date_rank(const char *code);

/* A set of AI codes. A zeroed struct is empty. */
struct ai_set {
    uint8_t bits[(10000 + 1000) / 8];
};

/* Adds the code of an AI that exists, or a pattern such as 310n. False if it was there already. */
bool ai_set_add(struct ai_set *set, const char *code);

#endif
