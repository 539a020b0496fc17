#include "epc/bits.h"

#include <string.h>
#include <sys/param.h>

#include "base/text.h"

bool bits_convert_base(const uint8_t *from, size_t from_count, unsigned from_base, uint8_t *to,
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

/* Buffer sizes for an AI's value as decimal digits (90 at most), and as one binary number. */
enum {
    NUMBER_DIGITS = 96,
    NUMBER_BYTES = 40,
};

void bits_put(struct bits *bits, uint64_t value, size_t count)
{
    for (; count--; bits->length++)
        if (bits->length < BITS_MAX && value >> count & 1)
            bits->bytes[bits->length / 8] |= (uint8_t)(0x80 >> bits->length % 8);
}

void bits_put_zeros(struct bits *bits, size_t count)
{
    bits->length = (uint16_t)(bits->length + count);
}

size_t bits_for_value(size_t max)
{
    size_t width = 0;
    while (max >> width)
        width++;
    return width;
}

size_t bits_for_digits(size_t count)
{
    /* The ceiling of count * log2(10). */
    return (count * 3321929 + 999999) / 1000000;
}

void bits_put_decimal(struct bits *bits, const char *digits, size_t count)
{
    uint8_t values[NUMBER_DIGITS];
    uint8_t number[NUMBER_BYTES];
    size_t width = bits_for_digits(count);
    for (size_t i = 0; i < count; i++)
        values[i] = (uint8_t)(digits[i] - '0');
    bits_convert_base(values, count, 10, number, width / 8 + 1, 256);
    for (size_t i = 0; i <= width / 8; i++)
        bits_put(bits, number[i], i ? 8 : width % 8);
}

void bits_truncate(struct bits *bits, size_t length)
{
    bits->length = (uint16_t)MIN(bits->length, length);
    if (length >= BITS_MAX)
        return;
    bits->bytes[length / 8] &= (uint8_t)(0xFF00 >> length % 8);
    memset(bits->bytes + length / 8 + 1, 0, sizeof bits->bytes - length / 8 - 1);
}

size_t bits_words(const struct bits *bits)
{
    return (bits->length + 15u) / 16;
}

void bits_to_hex(const struct bits *bits, char out[BITS_HEX_SIZE])
{
    for (size_t i = 0; i < 2 * bits_words(bits) && i < sizeof bits->bytes; i++) {
        *out++ = "0123456789ABCDEF"[bits->bytes[i] >> 4];
        *out++ = "0123456789ABCDEF"[bits->bytes[i] & 15];
    }
    *out = '\0';
}

bool bits_take_hex(const char *hex, char *digits, size_t size, const char *field,
                   struct errors *errors)
{
    static const char gaps[] = " \t\r\n:-";
    size_t count = 0;
    for (const char *at = hex; *at; at++) {
        int value = text_hex_value(*at);
        if ((at[1] | ' ') == 'x' && !value && (at == hex || strchr(gaps, at[-1])))
            at++;
        else if (value >= 0 && count + 1 < size)
            digits[count++] = *at;
        else if (value > 0)
            return errors_refuse(errors, field, "bad_length", "an EPC has at most %d bits",
                                 BITS_MAX);
        else if (value < 0 && !strchr(gaps, *at))
            return errors_refuse(errors, field, "bad_character",
                                 "character %td of \"%.60s\" is no hex digit", at - hex + 1, hex);
    }
    digits[count] = '\0';
    return count || errors_refuse(errors, field, "bad_length", "there are no hex digits");
}

bool bits_from_hex(const char *hex, struct bits *bits, const char *field, struct errors *errors)
{
    char digits[BITS_HEX_SIZE];
    *bits = (struct bits){0};
    if (!bits_take_hex(hex, digits, sizeof digits, field, errors))
        return false;
    size_t count = 0;
    for (; digits[count]; count++)
        bits->bytes[count / 2] |=
            (uint8_t)((unsigned)text_hex_value(digits[count]) << (count % 2 ? 0 : 4));
    bits->length = (uint16_t)(4 * count);
    return true;
}

uint64_t bits_get(struct bit_reader *reader, size_t count)
{
    uint64_t value = 0;
    size_t end = MIN(reader->bits->length, BITS_MAX);
    while (count && reader->at < end) {
        size_t room = 8 - reader->at % 8;
        size_t taken = MIN(count, room);
        taken = MIN(taken, end - reader->at);
        unsigned byte = reader->bits->bytes[reader->at / 8];
        value = value << taken | (byte >> (room - taken) & ((1u << taken) - 1));
        reader->at += taken;
        count -= taken;
    }
    for (; count; count--, reader->at++)
        value <<= 1;
    return value;
}

bool bits_cut_off(const struct bit_reader *reader)
{
    return reader->at > reader->bits->length;
}

bool bits_get_decimal(struct bit_reader *reader, char *digits, size_t count)
{
    uint8_t number[NUMBER_BYTES];
    size_t width = bits_for_digits(count);
    for (size_t i = 0; i <= width / 8; i++)
        number[i] = (uint8_t)bits_get(reader, i ? 8 : width % 8);
    bool fits = bits_convert_base(number, width / 8 + 1, 256, (uint8_t *)digits, count, 10);
    for (size_t i = 0; i < count; i++)
        digits[i] = (char)(digits[i] + '0');
    digits[count] = '\0';
    return fits;
}

bool bits_rest_is_zero(const struct bit_reader *reader)
{
    struct bit_reader rest = *reader;
    while (rest.at < rest.bits->length)
        if (bits_get(&rest, 8))
            return false;
    return true;
}

bool bits_refuse(const struct bit_reader *reader, const char *code, const char *format, ...)
{
    if (bits_cut_off(reader))
        return errors_refuse(reader->errors, reader->field, "cut_off",
                             "the EPC is cut off: it has %u bits and needs at least %zu; a reader "
                             "gives only as many words as the tag's PC word says",
                             reader->bits->length, reader->at);
    va_list arguments;
    va_start(arguments, format);
    errors_vadd(reader->errors, reader->field, code, format, arguments);
    va_end(arguments);
    return false;
}
