/* The fields of a Packed Object: numbers, lengths and text (TDS annexes I, K and M). Bit strings
 * are a struct buf with one byte per bit, as user memory has no fixed size. Private to src/epc. */
#ifndef EPC_PACKED_FIELDS_H
#define EPC_PACKED_FIELDS_H

#include "base/buf.h"
#include "epc/packed_table.h"

/* A cursor over bits. Reading past `end` yields zeros and sets is_broken. */
struct packed_reader {
    const struct buf *bits;
    size_t at;
    size_t end;
    bool is_broken; /* set by a read past `end`, or of an invalid value */
};

void packed_field_put(struct buf *bits, size_t value, size_t width);
unsigned packed_field_get(struct packed_reader *reader, size_t width);

/* An Extensible Bit Vector is a number in pieces of `width` bits, each led by a "more" bit. */
void packed_field_put_ebv(struct buf *bits, size_t value, size_t width);
size_t packed_field_get_ebv(struct packed_reader *reader, size_t width);

/* These code the length of one part of an AI's value. A fixed length takes no bits (TDS I.7.2). */
void packed_field_put_length(struct buf *bits, const struct packed_part *part, size_t length);
size_t packed_field_get_length(struct packed_reader *reader, const struct packed_part *part);

/* These measure, write and read digits of any base, in groups of up to 160 bits (TDS annex K). */
size_t packed_field_bits_for_values(unsigned base, size_t count);
void packed_field_put_values(struct buf *bits, unsigned base, const struct buf *values);
void packed_field_get_values(struct packed_reader *reader, unsigned base, size_t count,
                             struct buf *values);

/* Appends text in the base that makes it shortest (TDS I.8.2). Empty text takes no bits. */
void packed_field_put_text(struct buf *bits, const char *text);

/* Decodes all the reader's remaining bits as text, which may include a NUL. */
void packed_field_get_text(struct packed_reader *reader, struct buf *text);

#endif
