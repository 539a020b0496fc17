/* The identities of containers and of ships, which have a URI and no binary coding. Pure. */
#ifndef EPC_MARITIME_H
#define EPC_MARITIME_H

#include "epc/identity.h"

/* Checks the one part of a BIC (TDS 6.3.19) or an IMOVN (6.3.20). */
bool maritime_check(const struct epc *epc, const char *field, struct errors *errors);

#endif
