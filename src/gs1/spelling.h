/* Turns a GTIN, a date or a weight as people write it into its GS1 value. A spelling with more
 * than one reading is refused. The result is still to be checked, by gs1_add(). */
#ifndef GS1_SPELLING_H
#define GS1_SPELLING_H

#include "base/errors.h"
#include "gs1/ai.h"

/* 14 digits. A number (was_number) has lost its leading zeros, and gets them back. */
bool spelling_gtin(const char *text, bool was_number, char value[AI_VALUE_SIZE], const char *field,
                   struct errors *errors);

/* Turns the 8 digits of a valid UPC-E into the 12 of its GTIN, in place; else false. */
bool spelling_expand_upc_e(char *digits);

/* 18 digits, likewise. */
bool spelling_sscc(const char *text, bool was_number, char value[AI_VALUE_SIZE], const char *field,
                   struct errors *errors);

/* YYMMDD. this_year places the century, as General Specifications 7.12 does. */
bool spelling_date(const char *text, int this_year, char value[AI_VALUE_SIZE], const char *field,
                   struct errors *errors);

/* For a date with a time and a zone: that moment, in minutes from the date's midnight in UTC. */
bool spelling_utc_minutes(const char *text, int *minutes);

/* Whether the text is written like a date, even one that is ambiguous or does not exist. */
bool spelling_has_date_shape(const char *text, int this_year);

/* The year that two digits stand for. */
int spelling_full_year(int two_digits, int this_year);

/* YYMMDD as the number YYYYMMDD. */
int spelling_full_date(const char *date, int this_year);

/* A number under 100,000, and what follows it. */
struct spelling_amount {
    uint64_t millionths; /* any further decimals are cut off */
    int decimals;        /* as written */
    int least_decimals;  /* without the zeros at its end */
    const char *unit;    /* the rest of the text */
};

bool spelling_amount(const char *text, struct spelling_amount *amount, const char *field,
                     struct errors *errors);

/* Six digits, and in *decimals how many of them follow the point. If *decimals is 0 to 5 on
 * entry, the weight is rounded (half up) to that many. The text may end in its unit, kg or lb. */
bool spelling_weight(const char *text, const char *unit, int *decimals, char value[AI_VALUE_SIZE],
                     const char *field, struct errors *errors);

#endif
