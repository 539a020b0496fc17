/* The schemes of TDS 1, whose bits follow the parts of their URI (TDS 14.3 and 14.4).
 * The coding functions start after the header; call them through epc.h. */
#ifndef EPC_CLASSIC_SCHEMES_H
#define EPC_CLASSIC_SCHEMES_H

#include "epc/bits.h"
#include "epc/identity.h"

bool classic_encode(const struct epc *epc, struct bits *bits, const char *field,
                    struct errors *errors);
bool classic_decode(struct bit_reader *reader, struct epc *epc);

/* Whether a part of a URI can stand at that place in the scheme. */
bool classic_takes(const struct epc_scheme *scheme, size_t index, size_t prefix_length,
                   const char *part);

#endif
