/* An Electronic Product Code, to and from bits. Pure and thread-safe. */
#ifndef EPC_EPC_H
#define EPC_EPC_H

#include "epc/bits.h"
#include "epc/identity.h"

/* data must hold the family's key and serial; a + scheme carries its other elements too, and a
 * dated one leads with the first date among them. Faults go under field, or under the element
 * that causes them. If the EPC is too long, bits->length still tells its size. */
bool epc_encode(const struct epc *epc, struct bits *bits, const char *field, struct faults *faults);

/* The bits may go on past the EPC, with zeros. */
bool epc_decode(const struct bits *bits, struct epc *epc, const char *field, struct faults *faults);

/* The Gen2 Protocol Control word for an EPC: its length in words, and no flag. */
unsigned epc_pc_word(const struct bits *bits);

#endif
