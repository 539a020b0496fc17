/* GS1 elements as the contents of user memory: one Packed Object (TDS 17 and annex I). Pure. */
#ifndef EPC_PACKED_WRITE_H
#define EPC_PACKED_WRITE_H

#include "gs1/data.h"

/* Adds hex digits, in whole words, with the DSFID and the terminator. data is valid and not empty.
 * What it gives is part of the stored format: the record keeps the elements alone. */
bool packed_write(const struct gs1_data *data, struct buf *hex, const char *field,
                  struct errors *errors);

#endif
