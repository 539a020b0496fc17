/* Converts a GTIN, SSCC, date or weight, as people write it, to the value of its GS1 element.
 * Ambiguous text, such as 03/04/2026, is refused. gs1_add() then validates the result. */
#ifndef GS1_VALUE_SPELLING_H
#define GS1_VALUE_SPELLING_H

#include "base/errors.h"
#include "gs1/ai.h"

/* Pads a GTIN to 14 digits. Set `was_number` for a JSON number, which has lost leading zeros. */
bool spelling_gtin(const char *text, bool was_number, char value[AI_VALUE_SIZE], const char *field,
                   struct errors *errors);

/* Expands an 8-digit UPC-E to its 12-digit GTIN, in place. Returns false if it is no UPC-E. */
bool spelling_expand_upc_e(char *digits);

/* Copies the digits of an SSCC. If it was a JSON number (was_number), pads it to 18 digits. */
bool spelling_sscc(const char *text, bool was_number, char value[AI_VALUE_SIZE], const char *field,
                   struct errors *errors);

/* Writes a date as YYMMDD. this_year decides the century, as in General Specifications 7.12. */
bool spelling_date(const char *text, int this_year, char value[AI_VALUE_SIZE], const char *field,
                   struct errors *errors);

/* Parses the time and zone in text such as 2026-03-04T01:30+02:00. Sets *minutes to that moment,
 * counted from 00:00 UTC of the written date (here -30). Returns false if either is missing. */
bool spelling_utc_minutes(const char *text, int *minutes);

/* Whether the text is written like a date, even one that is ambiguous or does not exist. */
bool spelling_has_date_shape(const char *text, int this_year);

/* Returns the year that two digits stand for: from 49 years before this_year to 50 after. */
int spelling_full_year(int two_digits, int this_year);

/* Converts the text YYMMDD to the number YYYYMMDD. */
int spelling_full_date(const char *date, int this_year);

/* A parsed amount below 100,000, such as a weight, and the unit that follows it. */
struct spelling_amount {
    uint64_t millionths; /* the amount times 1,000,000; further decimals are cut off */
    int decimals;        /* how many decimals were written: 2 for 12.50 */
    int least_decimals;  /* the decimals without trailing zeros: 1 for 12.50 */
    const char *unit;    /* points to what follows the number in the text, such as "kg" */
};

bool spelling_amount(const char *text, struct spelling_amount *amount, const char *field,
                     struct errors *errors);

/* Converts a weight such as "12.50 kg" to an AI's six digits, 001250. If *decimals is 0 to 5,
 * rounds half up to that many. If it is negative, sets it to the number of decimals used. */
bool spelling_weight(const char *text, const char *unit, int *decimals, char value[AI_VALUE_SIZE],
                     const char *field, struct errors *errors);

#endif
