/* ISO 3166-1 and ISO 4217 codes, each followed by a space. The build takes them from the
 * iso-codes package (build-aux/iso-codes). */
#ifndef GS1_ISO_CODES_H
#define GS1_ISO_CODES_H

extern const char iso_country_numbers[];
extern const char iso_country_letters[];
extern const char iso_currency_numbers[];

#endif
