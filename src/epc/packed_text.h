/* The alphanumeric subsection of a Packed Object (TDS I.8.2, annexes K and M.2). Pure. */
#ifndef EPC_PACKED_TEXT_H
#define EPC_PACKED_TEXT_H

#include "epc/packed_bits.h"

/* Codes the text with a character map, in the base that makes it shortest. No text takes no bits.
 */
void packed_text_put(struct buf *bits, const char *text);

/* Adds the characters that the rest of the reader's bits stand for. They may include a NUL. */
void packed_text_get(struct packed_reader *reader, struct buf *text);

#endif
