/* Turns a GTIN, a date or a weight as people write it into its GS1 value. A spelling with more
 * than one reading is refused. The result is still to be checked, by gs1_add(). */
#ifndef GS1_LENIENT_SPELLING_H
#define GS1_LENIENT_SPELLING_H

#include "base/errors.h"
#include "gs1/ai.h"

/* Writes a GTIN as 14 digits. was_number says that it was a JSON number, without leading zeros. */
bool spelling_gtin(const char *text, bool was_number, char value[AI_VALUE_SIZE], const char *field,
                   struct errors *errors);

/* Turns the 8 digits of a valid UPC-E into the 12 of its GTIN, in place; else false. */
bool spelling_expand_upc_e(char *digits);

/* Copies the digits of an SSCC. If it was a JSON number (was_number), pads it to 18 digits. */
bool spelling_sscc(const char *text, bool was_number, char value[AI_VALUE_SIZE], const char *field,
                   struct errors *errors);

/* Writes a date as YYMMDD. this_year decides the century, as in General Specifications 7.12. */
bool spelling_date(const char *text, int this_year, char value[AI_VALUE_SIZE], const char *field,
                   struct errors *errors);

/* Reads the time and zone after a date as minutes from its midnight in UTC; false if absent. */
bool spelling_utc_minutes(const char *text, int *minutes);

/* Whether the text is written like a date, even one that is ambiguous or does not exist. */
bool spelling_has_date_shape(const char *text, int this_year);

/* Returns the year that two digits stand for: from 49 years before this_year to 50 after. */
int spelling_full_year(int two_digits, int this_year);

/* Converts the text YYMMDD to the number YYYYMMDD. */
int spelling_full_date(const char *date, int this_year);

/* A parsed amount below 100,000, such as a weight, and the unit that follows it. */
struct spelling_amount {
    uint64_t millionths; /* any further decimals are cut off */
    int decimals;        /* how many decimals were written */
    int least_decimals;  /* how many remain without trailing zeros */
    const char *unit;    /* the rest of the text */
};

bool spelling_amount(const char *text, struct spelling_amount *amount, const char *field,
                     struct errors *errors);

/* Writes a weight, which may end in its unit (kg or lb), as six digits. Rounds half up to *decimals
 * if that is 0 to 5 on entry; else sets *decimals to how many follow the point. */
bool spelling_weight(const char *text, const char *unit, int *decimals, char value[AI_VALUE_SIZE],
                     const char *field, struct errors *errors);

#endif
