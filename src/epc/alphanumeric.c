#include "epc/alphanumeric.h"

#include "base/mem.h"
#include "base/text.h"

/* The codings of a text, numbered by their encoding indicators (TDS table E). */
enum coding {
    NUMERIC,
    HEX_UPPER,
    HEX_LOWER,
    BASE_64,
    ASCII,
    CODE_40
};

static const struct {
    const char *alphabet; /* NULL: a character is its own code */
    size_t character_bits;
} codings[] = {
    [NUMERIC] = {TEXT_DIGITS, 0},
    [HEX_UPPER] = {TEXT_DIGITS "ABCDEF", 4},
    [HEX_LOWER] = {TEXT_DIGITS "abcdef", 4},
    [BASE_64] = {TEXT_UPPER TEXT_LOWER TEXT_DIGITS "-_", 6},
    [ASCII] = {NULL, 7},
    [CODE_40] = {TEXT_UPPER "-.:" TEXT_DIGITS, 0}, /* codes start at 1; 0 pads the last group */
};

static size_t coded_bits(enum coding coding, const char *text)
{
    size_t length = strlen(text);
    if (codings[coding].alphabet && strspn(text, codings[coding].alphabet) < length)
        return SIZE_MAX;
    if (coding == NUMERIC)
        return bits_for_digits(length);
    if (coding == CODE_40)
        return (length + 2) / 3 * 16;
    return length * codings[coding].character_bits;
}

size_t alnum_code_40_bits(const char *text)
{
    return coded_bits(CODE_40, text);
}

void alnum_put_code_40(struct bits *bits, const char *text)
{
    while (*text) {
        unsigned group = 0;
        for (int i = 0; i < 3; i++) {
            group = group * 40 + (unsigned)(text_index(codings[CODE_40].alphabet, *text) + 1);
            text += *text != '\0';
        }
        bits_put(bits, group + 1, 16);
    }
}

bool alnum_get_code_40(struct bit_reader *reader, char *text, size_t length)
{
    for (size_t at = 0; at < length; at += 3) {
        unsigned group = (unsigned)bits_get(reader, 16) - 1;
        unsigned indexes[] = {group / 1600, group / 40 % 40, group % 40};
        for (size_t i = 0; i < 3; i++) {
            if (indexes[i] >= 40 || (indexes[i] == 0) != (at + i >= length))
                return bits_refuse(reader, "bad_character",
                                   "a group of URN Code 40 does not fit its length indicator");
            if (indexes[i])
                text[at + i] = codings[CODE_40].alphabet[indexes[i] - 1];
        }
    }
    text[length] = '\0';
    return true;
}

void alnum_put(struct bits *bits, const char *text, size_t max)
{
    enum coding best = NUMERIC;
    for (enum coding coding = HEX_UPPER; coding < COUNT(codings); coding++)
        if (coded_bits(coding, text) < coded_bits(best, text))
            best = coding;
    size_t length = strlen(text);
    bits_put(bits, best, 3);
    bits_put(bits, length, bits_for_value(max));
    if (best == NUMERIC)
        bits_put_decimal(bits, text, length);
    if (best == CODE_40)
        alnum_put_code_40(bits, text);
    const char *alphabet = codings[best].alphabet;
    for (size_t i = 0; codings[best].character_bits && i < length; i++)
        bits_put(bits, (uint64_t)(alphabet ? text_index(alphabet, text[i]) : text[i]),
                 codings[best].character_bits);
}

bool alnum_get(struct bit_reader *reader, char *text, size_t max)
{
    size_t coding = bits_get(reader, 3);
    size_t length = bits_get(reader, bits_for_value(max));
    if (coding >= COUNT(codings))
        return bits_refuse(reader, "bad_coding", "encoding indicator %zu is reserved", coding);
    if (length > max)
        return bits_refuse(reader, "bad_length", "a text has %zu characters, over its limit of %zu",
                           length, max);
    if (coding == CODE_40)
        return alnum_get_code_40(reader, text, length);
    if (coding == NUMERIC)
        return bits_get_decimal(reader, text, length) ||
               bits_refuse(reader, "out_of_range", "a number has more than its %zu digits", length);
    const char *alphabet = codings[coding].alphabet;
    for (size_t i = 0; i < length; i++) {
        size_t code = bits_get(reader, codings[coding].character_bits);
        if (!alphabet && code <= ' ')
            return bits_refuse(reader, "bad_character", "a text has the forbidden code %zu", code);
        text[i] = (char)(alphabet ? alphabet[code] : (char)code);
    }
    text[length] = '\0';
    return true;
}
