/* The + and ++ schemes of TDS 2 (14.5 and 15.3).
 * The coding functions start after the header; call them through epc.h. */
#ifndef EPC_PLUS_H
#define EPC_PLUS_H

#include "epc/bits.h"
#include "epc/identity.h"

bool plus_encode(const struct epc *epc, struct bits *bits, const char *field,
                 struct faults *faults);
bool plus_decode(struct bit_reader *reader, struct epc *epc);

/* The type indicator of an element that can be a prioritised date (14.5.3), else -1. */
int plus_date_type(const struct gs1_element *element);

/* Appends that indicator and the date. */
void plus_put_date(struct bits *bits, const struct gs1_element *date);

#endif
