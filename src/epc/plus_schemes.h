/* Encoding and decoding the + and ++ schemes of TDS 2, such as SGTIN+ (14.5 and 15.3). epc.c
 * handles the header byte. Private to src/epc. */
#ifndef EPC_PLUS_SCHEMES_H
#define EPC_PLUS_SCHEMES_H

#include "epc/bits.h"
#include "epc/identity.h"

bool plus_encode(const struct epc *epc, struct bits *bits, const char *field,
                 struct errors *errors);
bool plus_decode(struct bit_reader *reader, struct epc *epc);

#endif
