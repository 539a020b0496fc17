/* Variable-length alphanumeric text (TDS 14.5.6): an encoding indicator, a length, and the
 * characters in one of six codings. Private to src/epc. */
#ifndef EPC_ALPHANUMERIC_H
#define EPC_ALPHANUMERIC_H

#include "epc/bits.h"

/* Appends ASCII text of at most max characters, in its shortest coding. */
void alnum_put(struct bits *bits, const char *text, size_t max);

/* Reads a text that alnum_put() coded. text must have room for max characters and a NUL. */
bool alnum_get(struct bit_reader *reader, char *text, size_t max);

/* Bare URN Code 40 (TDS 14.5.6.5). The size of a text that it cannot code is SIZE_MAX. */
size_t alnum_code_40_bits(const char *text);
void alnum_put_code_40(struct bits *bits, const char *text);
bool alnum_get_code_40(struct bit_reader *reader, char *text, size_t length);

#endif
