/* Variable-length alphanumeric text (TDS 14.5.6): an encoding indicator, a length, and the
 * characters in one of six codings. */
#ifndef EPC_ALPHANUMERIC_H
#define EPC_ALPHANUMERIC_H

#include "epc/bits.h"

/* Appends ASCII text of at most max characters, in its shortest coding. */
void alnum_put(struct bits *bits, const char *text, size_t max);

/* text has room for max characters and a NUL. */
bool alnum_get(struct bit_reader *reader, char *text, size_t max);

/* URN Code 40 by itself (14.5.6.5). The size is SIZE_MAX for text that it cannot code. */
size_t alnum_code_40_bits(const char *text);
void alnum_put_code_40(struct bits *bits, const char *text);
bool alnum_get_code_40(struct bit_reader *reader, char *text, size_t length);

#endif
