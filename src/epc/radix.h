/* Numbers of any length, as digits in a base from 2 to 256, most significant first. Pure. */
#ifndef EPC_RADIX_H
#define EPC_RADIX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Writes the same number with to_count digits of another base. False if it needs more. */
bool radix_convert(const uint8_t *from, size_t from_count, unsigned from_base, uint8_t *to,
                   size_t to_count, unsigned to_base);

#endif
