/* Checks one AI's value. Pure and thread-safe. */
#ifndef GS1_RULES_H
#define GS1_RULES_H

#include "base/errors.h"
#include "base/text.h"
#include "gs1/ai.h"

/* General Specifications figure 7.11-1, in its order. */
#define RULES_SET_82 "!\"%&'()*+,-./" TEXT_DIGITS ":;<=>?" TEXT_UPPER "_" TEXT_LOWER

/* Reports the first thing wrong with the value, under that field. */
bool rules_check(const struct ai *ai, const char *code, const char *value, const char *field,
                 struct errors *errors);

/* ISO 3166-1 and ISO 4217 codes, each followed by a space; see build-aux/iso-codes. */
extern const char iso_country_numbers[];
extern const char iso_country_letters[];
extern const char iso_currency_numbers[];

#endif
