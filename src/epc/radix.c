#include "epc/radix.h"

#include <string.h>

bool radix_convert(const uint8_t *from, size_t from_count, unsigned from_base, uint8_t *to,
                   size_t to_count, unsigned to_base)
{
    memset(to, 0, to_count);
    for (size_t i = 0; i < from_count; i++) {
        unsigned carry = from[i];
        for (size_t j = to_count; j--;) {
            carry += to[j] * from_base;
            to[j] = (uint8_t)(carry % to_base);
            carry /= to_base;
        }
        if (carry)
            return false;
    }
    return true;
}
