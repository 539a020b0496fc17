#include "epc/packed_text.h"

#include "base/mem.h"
#include "base/text.h"

enum {
    SHIFT_1 = 27, /* these three are values of base 30 and base 40 */
    SHIFT_2 = 28,
    PROGRAMMED = 29,
    SHIFT_13 = 10, /* the first of three in base 13 */
    RUN_MIN = 6,
    RUN_BITS = 3,
};

/* Annex K. A DEL stands where a value has no character. */
static const char set_30[] = "-" TEXT_UPPER;
static const char set_30_shift_1[] =
    "\0\1\2\3\4\5\6\7\10\11\12\13\14\15\16\17\20\27\33\34\35\36\37\177\177\177[]{}";
static const char set_30_shift_2[] = " !\"#$%&'()*+,-./:;<=>?@\\^_`|~\177";
static const char set_84[] = "\35!\"%&'()*+,-./:;<=>?" TEXT_UPPER "_" TEXT_LOWER " " TEXT_DIGITS;
static const char set_13_shifted[] = TEXT_UPPER " $%&*+,-./?_\35";

/* A value's kind, as the two basis bits of a run give it. */
enum kind {
    KIND_DIGIT,
    KIND_DIGIT_EXTENDED,
    KIND_OTHER,
    KIND_OTHER_EXTENDED,
    KINDS,
};

/* In the order of their marks: 0, 10 and 11. */
static const struct choice {
    unsigned mark;
    size_t mark_bits;
    unsigned bases[KINDS];
} choices[] = {
    {0, 1, {10, 13, 30, 40}},
    {2, 2, {10, 13, 74, 84}},
    {3, 2, {10, 13, 256, 40}},
};

static bool add_value(struct buf *values, int value)
{
    buf_add_char(values, (char)value);
    return value >= 0;
}

/* False if the base lacks that character. */
static bool add_character(struct buf *values, unsigned base, char c)
{
    if (base == 256)
        return add_value(values, (unsigned char)c);
    if (base == 74)
        return add_value(values, text_index(set_84, c));
    if (strchr(set_30, c))
        return add_value(values, text_index(set_30, c));
    add_value(values, SHIFT_2);
    return add_value(values, text_index(set_30_shift_2, c));
}

static bool put_in(const struct choice *choice, const char *text, struct buf *bits)
{
    unsigned base = choice->bases[KIND_OTHER];
    struct buf digits = {0};
    struct buf others = {0};
    bool fits = true;
    packed_bits_put(bits, choice->mark, choice->mark_bits);
    packed_bits_put(bits, 0, 2); /* no runs */
    for (; *text; text++) {
        bool is_digit = text_is_digit(*text);
        fits &= is_digit ? add_value(&digits, *text - '0') : add_character(&others, base, *text);
        /* The map has a bit for each value, so two for a shifted character. */
        while (bits->length < choice->mark_bits + 2 + digits.length + others.length)
            packed_bits_put(bits, !is_digit, 1);
    }
    packed_bits_put_values(bits, 10, &digits);
    packed_bits_put_values(bits, base, &others);
    buf_free(&digits);
    buf_free(&others);
    return fits;
}

void packed_text_put(struct buf *bits, const char *text)
{
    struct buf best = {0};
    for (size_t i = 0; *text && i < COUNT(choices); i++) {
        struct buf tried = {0};
        if (put_in(&choices[i], text, &tried) && (!best.length || tried.length < best.length)) {
            buf_truncate(&best, 0);
            buf_add(&best, tried.data, tried.length);
        }
        buf_free(&tried);
    }
    buf_add(bits, buf_text(&best), best.length);
    buf_free(&best);
}

struct decoder {
    struct packed_reader *reader;
    const unsigned *bases;
    size_t counts[KINDS];
    struct buf map; /* the kind of each value, in the order of the text */
    size_t at;      /* in the map */
    struct buf values[KINDS];
    size_t taken[KINDS];
    char programmed; /* what the value PROGRAMMED has come to mean, or 0 */
};

static void add_to_map(struct decoder *decoder, struct buf *map, unsigned kind, size_t count)
{
    memset(buf_extend(map, count), (int)kind, count);
    decoder->counts[kind] += count;
}

static void get_runs(struct decoder *decoder, struct buf *map)
{
    struct packed_reader *reader = decoder->reader;
    for (bool is_last = !packed_bits_get(reader, 1); !is_last && !reader->is_broken;) {
        is_last = packed_bits_get(reader, 1);
        unsigned kind = packed_bits_get(reader, 2);
        add_to_map(decoder, map, kind, RUN_MIN + 2 * packed_bits_get(reader, RUN_BITS));
    }
}

static size_t bits_of_values(const struct decoder *decoder)
{
    size_t sum = 0;
    for (int kind = 0; kind < KINDS; kind++)
        sum += packed_bits_for_values(decoder->bases[kind], decoder->counts[kind]);
    return sum;
}

/* The map ends where the values that it calls for fill the rest of the object. */
static void get_map(struct decoder *decoder)
{
    struct packed_reader *reader = decoder->reader;
    struct buf suffix = {0};
    get_runs(decoder, &decoder->map);
    get_runs(decoder, &suffix);
    while (reader->at + bits_of_values(decoder) < reader->end)
        add_to_map(decoder, &decoder->map, packed_bits_get(reader, 1) ? KIND_OTHER : KIND_DIGIT, 1);
    buf_add(&decoder->map, buf_text(&suffix), suffix.length);
    buf_free(&suffix);
}

/* The next value, which must be of that kind and under that limit. */
static unsigned take(struct decoder *decoder, unsigned kind, unsigned limit)
{
    bool is_there =
        decoder->at < decoder->map.length && decoder->map.data[decoder->at++] == (char)kind;
    unsigned value = is_there ? (uint8_t)decoder->values[kind].data[decoder->taken[kind]++] : limit;
    decoder->reader->is_broken |= value >= limit;
    return value < limit ? value : 0;
}

static char take_base_40(struct decoder *decoder, unsigned kind, unsigned value)
{
    if (value < SHIFT_1)
        return set_30[value];
    if (value > PROGRAMMED)
        return TEXT_DIGITS[value - PROGRAMMED - 1];
    if (value == PROGRAMMED && decoder->programmed)
        return decoder->programmed;
    char c = (value == SHIFT_1 ? set_30_shift_1 : set_30_shift_2)[take(decoder, kind, 30)];
    if (value == PROGRAMMED)
        decoder->programmed = c;
    return c;
}

static char take_character(struct decoder *decoder)
{
    unsigned kind = (uint8_t)decoder->map.data[decoder->at];
    unsigned base = decoder->bases[kind];
    unsigned value = take(decoder, kind, base);
    switch (base) {
    case 10:
    case 13:
        if (value < SHIFT_13)
            return TEXT_DIGITS[value];
        return set_13_shifted[13 * (value - SHIFT_13) + take(decoder, kind, base)];
    case 30:
    case 40:
        return take_base_40(decoder, kind, value);
    case 74:
    case 84:
        return set_84[value];
    default:
        return (char)value;
    }
}

void packed_text_get(struct packed_reader *reader, struct buf *text)
{
    static const enum kind segments[KINDS] = {KIND_DIGIT_EXTENDED, KIND_OTHER_EXTENDED, KIND_DIGIT,
                                              KIND_OTHER};
    if (reader->at == reader->end)
        return;
    size_t choice = packed_bits_get(reader, 1) ? 1 + packed_bits_get(reader, 1) : 0;
    struct decoder decoder = {.reader = reader, .bases = choices[choice].bases};
    get_map(&decoder);
    for (const enum kind *kind = segments; kind < segments + KINDS; kind++)
        packed_bits_get_values(reader, decoder.bases[*kind], decoder.counts[*kind],
                               &decoder.values[*kind]);
    while (decoder.at < decoder.map.length && !reader->is_broken)
        buf_add_char(text, take_character(&decoder));
    for (int kind = 0; kind < KINDS; kind++)
        buf_free(&decoder.values[kind]);
    buf_free(&decoder.map);
}
