/* Turns a GTIN, a date or a weight as people write it into its GS1 value. A spelling with more
 * than one reading is refused. The result is still to be checked, by gs1_add(). */
#ifndef GS1_SPELLING_H
#define GS1_SPELLING_H

#include "base/faults.h"
#include "gs1/ai.h"

/* 14 digits. A number (was_number) has lost its leading zeros, and gets them back. */
bool spelling_gtin(const char *text, bool was_number, char value[AI_VALUE_SIZE], const char *field,
                   struct faults *faults);

/* 18 digits, likewise. */
bool spelling_sscc(const char *text, bool was_number, char value[AI_VALUE_SIZE], const char *field,
                   struct faults *faults);

/* YYMMDD. this_year places the century, as General Specifications 7.12 does. */
bool spelling_date(const char *text, int this_year, char value[AI_VALUE_SIZE], const char *field,
                   struct faults *faults);

/* The year that two digits stand for. */
int spelling_full_year(int two_digits, int this_year);

/* Six digits, and in *decimals how many of them follow the point. If *decimals is 0 to 5 on
 * entry, the weight is rounded (half up) to that many. The text may end in its unit, kg or lb. */
bool spelling_weight(const char *text, const char *unit, int *decimals, char value[AI_VALUE_SIZE],
                     const char *field, struct faults *faults);

#endif
