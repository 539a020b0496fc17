/* The kinds of field in a Packed Object. User memory has no fixed size, so its bits are kept in a
 * struct buf, one to a byte. Pure. */
#ifndef EPC_PACKED_FIELDS_H
#define EPC_PACKED_FIELDS_H

#include "base/buf.h"
#include "epc/packed_table.h"

/* Past its end it gives zeros, and is broken. */
struct packed_reader {
    const struct buf *bits;
    size_t at;
    size_t end;
    bool is_broken; /* also once a field has held what it cannot */
};

void packed_field_put(struct buf *bits, size_t value, size_t width);
unsigned packed_field_get(struct packed_reader *reader, size_t width);

/* An Extensible Bit Vector in pieces of that width, each led by a bit that says if more follow. */
void packed_field_put_ebv(struct buf *bits, size_t value, size_t width);
size_t packed_field_get_ebv(struct packed_reader *reader, size_t width);

/* The length of a part, which takes no bits if it is fixed (I.7.2). */
void packed_field_put_length(struct buf *bits, const struct packed_part *part, size_t length);
size_t packed_field_get_length(struct packed_reader *reader, const struct packed_part *part);

/* Values in a base, as numbers of up to 160 bits each (annex K). */
size_t packed_field_bits_for_values(unsigned base, size_t count);
void packed_field_put_values(struct buf *bits, unsigned base, const struct buf *values);
void packed_field_get_values(struct packed_reader *reader, unsigned base, size_t count,
                             struct buf *values);

/* Codes the text with a character map, in the base that makes it shortest. No text takes no bits.
 */
void packed_field_put_text(struct buf *bits, const char *text);

/* Adds the characters that the rest of the reader's bits stand for. They may include a NUL. */
void packed_field_get_text(struct packed_reader *reader, struct buf *text);

#endif
