/* Writing and reading strings of bits, most significant first, as a tag's memory holds them. */
#ifndef EPC_BITS_H
#define EPC_BITS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/errors.h"

/* Converts a number, given as digit values with the most significant first, between bases of 2 to
 * 256. Returns false if the result needs more than to_count digits. */
bool bits_convert_base(const uint8_t *from, size_t from_count, unsigned from_base, uint8_t *to,
                       size_t to_count, unsigned to_base);

enum {
    BITS_MAX = 496, /* the longest EPC: a PC word can state at most 31 words of 16 bits */
    BITS_HEX_SIZE = BITS_MAX / 4 + 1,
};

/* A string of bits; a zeroed struct is empty. Bits past BITS_MAX add to `length` but are lost. */
struct bits {
    uint16_t length;
    uint8_t bytes[BITS_MAX / 8];
};

/* Appends the lowest `count` bits of `value`; `count` is at most 64. */
void bits_put(struct bits *bits, uint64_t value, size_t count);
void bits_put_zeros(struct bits *bits, size_t count);

/* Returns how many bits a field needs to hold the values 0 to `max`. */
size_t bits_for_value(size_t max);

/* Appends `count` decimal digits as one binary number, in bits_for_digits(count) bits. */
void bits_put_decimal(struct bits *bits, const char *digits, size_t count);
size_t bits_for_digits(size_t count);

void bits_truncate(struct bits *bits, size_t length);

size_t bits_words(const struct bits *bits);

/* Writes the bits as upper-case hex, padded with zeros to whole 16-bit words. */
void bits_to_hex(const struct bits *bits, char out[BITS_HEX_SIZE]);

/* Parses hex in either letter case, allowing 0x, and spaces, colons or hyphens between digits.
 * Zeros past BITS_MAX are dropped, since RFID readers may report all of a tag's EPC memory. */
bool bits_from_hex(const char *hex, struct bits *bits, const char *field, struct errors *errors);

/* Copies the hex digits to `digits`, without 0x or separators. Zeros beyond `size` are dropped. */
bool bits_take_hex(const char *hex, char *digits, size_t size, const char *field,
                   struct errors *errors);

struct bit_reader {
    const struct bits *bits;
    size_t at;
    const char *field; /* the name of the request's field to which errors are attributed */
    struct errors *errors;
};

/* Reads `count` bits as a number. Bits past the end read as zeros; check with bits_cut_off(). */
uint64_t bits_get(struct bit_reader *reader, size_t count);
bool bits_cut_off(const struct bit_reader *reader);

/* Reverses bits_put_decimal(), writing `count` digits and a NUL. False if the number needs more. */
bool bits_get_decimal(struct bit_reader *reader, char *digits, size_t count);

bool bits_rest_is_zero(const struct bit_reader *reader);

/* Adds an error to reader->errors and returns false. If the reader has run past the end of the
 * bits, adds the error cut_off instead, since that is the real cause. */
bool bits_refuse(const struct bit_reader *reader, const char *code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
