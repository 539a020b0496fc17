/* Encoding and decoding the schemes of TDS 1, such as SGTIN-96, whose bits follow the parts of
 * their URI (TDS 14.3 and 14.4). epc.c handles the header byte. Private to src/epc. */
#ifndef EPC_CLASSIC_SCHEMES_H
#define EPC_CLASSIC_SCHEMES_H

#include "epc/bits.h"
#include "epc/identity.h"

bool classic_encode(const struct epc *epc, struct bits *bits, const char *field,
                    struct errors *errors);
bool classic_decode(struct bit_reader *reader, struct epc *epc);

/* Whether `part`, the text between two dots of an EPC URI, is valid for field number `index`. */
bool classic_takes(const struct epc_scheme *scheme, size_t index, size_t prefix_length,
                   const char *part);

#endif
