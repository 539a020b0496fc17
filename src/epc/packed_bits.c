#include "epc/packed_bits.h"

#include <math.h>
#include <sys/param.h>

#include "epc/bits.h"
#include "epc/radix.h"

enum {
    GROUP_BITS = 160,
    EBV_MAX = 1 << 20, /* more octets than any tag has */
    /* A length is coded in steps of 15 if its range is from 8 to 44, or has no limit. */
    STEP = 15,
    STEP_BITS = 4,
    STEPPED_MIN = 8,
    STEPPED_MAX = 44,
    BEYOND_STEPS_BITS = 6,
};

void packed_bits_put(struct buf *bits, size_t value, size_t width)
{
    while (width--)
        buf_add_char(bits, (char)(value >> width & 1));
}

unsigned packed_bits_get(struct packed_reader *reader, size_t width)
{
    unsigned value = 0;
    for (; width; width--) {
        bool is_there = reader->at < reader->end;
        reader->is_broken |= !is_there;
        value = value << 1 | (is_there && reader->bits->data[reader->at++]);
    }
    return value;
}

void packed_bits_put_ebv(struct buf *bits, size_t value, size_t width)
{
    size_t pieces = 1;
    while (value >> pieces * (width - 1))
        pieces++;
    while (pieces--) {
        packed_bits_put(bits, pieces != 0, 1);
        packed_bits_put(bits, value >> pieces * (width - 1), width - 1);
    }
}

size_t packed_bits_get_ebv(struct packed_reader *reader, size_t width)
{
    size_t value = 0;
    for (bool has_more = true; has_more && !reader->is_broken;) {
        has_more = packed_bits_get(reader, 1);
        value = value << (width - 1) | packed_bits_get(reader, width - 1);
        reader->is_broken |= value > EBV_MAX;
    }
    return value;
}

static bool is_stepped(const struct packed_part *part)
{
    size_t range = part->max - part->min;
    return !part->max || (range >= STEPPED_MIN && range <= STEPPED_MAX);
}

void packed_bits_put_length(struct buf *bits, const struct packed_part *part, size_t length)
{
    size_t value = length - part->min;
    if (!is_stepped(part)) {
        packed_bits_put(bits, value, bits_for_value(part->max - part->min));
        return;
    }
    for (size_t rest = MIN(value, STEPPED_MAX + 1); rest >= STEP; rest -= STEP)
        packed_bits_put(bits, STEP, STEP_BITS);
    if (value > STEPPED_MAX)
        packed_bits_put_ebv(bits, value - STEPPED_MAX, BEYOND_STEPS_BITS);
    else
        packed_bits_put(bits, value % STEP, STEP_BITS);
}

size_t packed_bits_get_length(struct packed_reader *reader, const struct packed_part *part)
{
    if (!is_stepped(part))
        return part->min + packed_bits_get(reader, bits_for_value(part->max - part->min));
    for (size_t value = 0; value <= STEPPED_MAX; value += STEP) {
        size_t step = packed_bits_get(reader, STEP_BITS);
        if (step < STEP)
            return part->min + value + step;
    }
    return part->min + STEPPED_MAX + packed_bits_get_ebv(reader, BEYOND_STEPS_BITS);
}

static size_t group_size(unsigned base)
{
    return (size_t)(GROUP_BITS / log2(base));
}

static size_t group_bits(unsigned base, size_t count)
{
    return (size_t)ceil((double)count * log2(base));
}

size_t packed_bits_for_values(unsigned base, size_t count)
{
    size_t size = group_size(base);
    return count / size * group_bits(base, size) + group_bits(base, count % size);
}

void packed_bits_put_values(struct buf *bits, unsigned base, const struct buf *values)
{
    for (size_t at = 0; at < values->length; at += group_size(base)) {
        size_t count = MIN(values->length - at, group_size(base));
        size_t width = group_bits(base, count);
        radix_convert((const uint8_t *)values->data + at, count, base,
                      (uint8_t *)buf_extend(bits, width), width, 2);
    }
}

void packed_bits_get_values(struct packed_reader *reader, unsigned base, size_t count,
                            struct buf *values)
{
    reader->is_broken |= packed_bits_for_values(base, count) > reader->end - reader->at;
    while (count && !reader->is_broken) {
        size_t taken = MIN(count, group_size(base));
        size_t width = group_bits(base, taken);
        reader->is_broken = !radix_convert((const uint8_t *)reader->bits->data + reader->at, width,
                                           2, (uint8_t *)buf_extend(values, taken), taken, base);
        reader->at += width;
        count -= taken;
    }
}
