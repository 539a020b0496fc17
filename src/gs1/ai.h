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
    AI_PREDEFINED = 1, /* GS1 predefines the value's length, so no GS separator follows it */
    AI_KEY = 2,        /* the AI is a primary key, which can start a Digital Link's path */
    AI_QUERY = 4,      /* the AI is allowed in a Digital Link's query string */
};

/* What a part of an AI's value must satisfy beyond its character set and length; see ai_value.c. */
enum ai_rule {
    RULE_NONE,
    RULE_KEY,        /* the part must end in a correct GS1 check digit */
    RULE_PREFIX,     /* the part must start with 4 digits, the shortest GS1 Company Prefix */
    RULE_PAIR,       /* as RULE_PREFIX, and the part ends in two correct check characters */
    RULE_PAIR_ALPHA, /* as RULE_PAIR, and the part must not be all digits */
    RULE_DATE,
    RULE_DATE_OR_MONTH, /* a date YYMMDD in which the day may be 00, for "no day given" */
    RULE_HOUR,          /* a time of day, as hh or hhmm */
    RULE_SIXTY,
    RULE_COUNTRY,
    RULE_COUNTRY_OR_999,
    RULE_COUNTRY_LETTERS,
    RULE_CURRENCY,
    RULE_DECIMALS, /* the part has more digits than the decimals that the AI's last digit gives */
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
    char set; /* character set: N digits, X GS1's set 82, Y its set 39, Z base64url; 0 if unused */
    unsigned char min;
    unsigned char max;
    bool optional;
    enum ai_rule rule;
};

struct ai {
    const char *first; /* the row covers the AIs from `first` to `last`, such as 3100 to 3105 */
    const char *last;
    unsigned flags;
    const char *title;
    struct ai_part parts[AI_PARTS_MAX];
    /* The next three members are lists of AIs, separated by spaces, or NULL. n means any digit. */
    const char *needs;      /* the label must also have one of these AIs; 01+21 means both */
    const char *excludes;   /* the label must have none of these AIs */
    const char *qualifiers; /* AIs that may follow this key in a Digital Link's path, in order */
};

/* Every AI, sorted by the member `first` in strcmp() order. */
extern const struct ai ai_table[];
extern const size_t ai_table_count;

/* Returns the table's row for an AI code, or NULL if GS1 defines no such AI. */
const struct ai *ai_find(const char *code);

/* Returns the row of the AI whose code `data` starts with, or NULL. No code starts another. */
const struct ai *ai_find_start(const char *data);

/* Whether the text is a defined AI code, or one with n for its fourth digit, such as 310n. */
bool ai_is_code_or_pattern(const char *text);

/* Whether `code` equals the first `length` characters of `pattern`, where n matches any digit. */
bool ai_matches(const char *code, const char *pattern, size_t length);

size_t ai_max_length(const struct ai *ai);

bool ai_is_net_weight(const char *code);

/* The AIs of a product's five dates, in order of preference for a tag or label: expiry first. */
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

/* Adds a defined AI's code, or a pattern such as 310n. Returns false if the set had it already. */
bool ai_set_add(struct ai_set *set, const char *code);

#endif
