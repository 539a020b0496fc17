#include "epc/packed_fields.h"

#include <math.h>
#include <sys/param.h>

#include "base/mem.h"
#include "base/text.h"
#include "epc/bits.h"

enum {
    GROUP_BITS = 160,
    EBV_MAX = 1 << 20, /* the limit on a decoded Extensible Bit Vector; above any tag's size */
    /* If a length's max - min is 8 to 44, or unlimited, it is coded as a sum of 4-bit steps.
     * What exceeds 44 follows them as an Extensible Bit Vector. */
    STEP = 15,
    STEP_BITS = 4,
    STEPPED_MIN = 8,
    STEPPED_MAX = 44,
    BEYOND_STEPS_BITS = 6,
};

void packed_field_put(struct buf *bits, size_t value, size_t width)
{
    while (width--)
        buf_add_char(bits, (char)(value >> width & 1));
}

unsigned packed_field_get(struct packed_reader *reader, size_t width)
{
    unsigned value = 0;
    for (; width; width--) {
        bool is_there = reader->at < reader->end;
        reader->is_broken |= !is_there;
        value = value << 1 | (is_there && reader->bits->data[reader->at++]);
    }
    return value;
}

void packed_field_put_ebv(struct buf *bits, size_t value, size_t width)
{
    size_t pieces = 1;
    while (value >> pieces * (width - 1))
        pieces++;
    while (pieces--) {
        packed_field_put(bits, pieces != 0, 1);
        packed_field_put(bits, value >> pieces * (width - 1), width - 1);
    }
}

size_t packed_field_get_ebv(struct packed_reader *reader, size_t width)
{
    size_t value = 0;
    for (bool has_more = true; has_more && !reader->is_broken;) {
        has_more = packed_field_get(reader, 1);
        value = value << (width - 1) | packed_field_get(reader, width - 1);
        reader->is_broken |= value > EBV_MAX;
    }
    return value;
}

static bool is_stepped(const struct packed_part *part)
{
    size_t range = part->max - part->min;
    return !part->max || (range >= STEPPED_MIN && range <= STEPPED_MAX);
}

void packed_field_put_length(struct buf *bits, const struct packed_part *part, size_t length)
{
    size_t value = length - part->min;
    if (!is_stepped(part)) {
        packed_field_put(bits, value, bits_for_value(part->max - part->min));
        return;
    }
    for (size_t rest = MIN(value, STEPPED_MAX + 1); rest >= STEP; rest -= STEP)
        packed_field_put(bits, STEP, STEP_BITS);
    if (value > STEPPED_MAX)
        packed_field_put_ebv(bits, value - STEPPED_MAX, BEYOND_STEPS_BITS);
    else
        packed_field_put(bits, value % STEP, STEP_BITS);
}

size_t packed_field_get_length(struct packed_reader *reader, const struct packed_part *part)
{
    if (!is_stepped(part))
        return part->min + packed_field_get(reader, bits_for_value(part->max - part->min));
    for (size_t value = 0; value <= STEPPED_MAX; value += STEP) {
        size_t step = packed_field_get(reader, STEP_BITS);
        if (step < STEP)
            return part->min + value + step;
    }
    return part->min + STEPPED_MAX + packed_field_get_ebv(reader, BEYOND_STEPS_BITS);
}

static size_t group_size(unsigned base)
{
    return (size_t)(GROUP_BITS / log2(base));
}

static size_t group_bits(unsigned base, size_t count)
{
    return (size_t)ceil((double)count * log2(base));
}

size_t packed_field_bits_for_values(unsigned base, size_t count)
{
    size_t size = group_size(base);
    return count / size * group_bits(base, size) + group_bits(base, count % size);
}

void packed_field_put_values(struct buf *bits, unsigned base, const struct buf *values)
{
    for (size_t at = 0; at < values->length; at += group_size(base)) {
        size_t count = MIN(values->length - at, group_size(base));
        size_t width = group_bits(base, count);
        bits_convert_base((const uint8_t *)values->data + at, count, base,
                          (uint8_t *)buf_extend(bits, width), width, 2);
    }
}

void packed_field_get_values(struct packed_reader *reader, unsigned base, size_t count,
                             struct buf *values)
{
    reader->is_broken |= packed_field_bits_for_values(base, count) > reader->end - reader->at;
    while (count && !reader->is_broken) {
        size_t taken = MIN(count, group_size(base));
        size_t width = group_bits(base, taken);
        reader->is_broken =
            !bits_convert_base((const uint8_t *)reader->bits->data + reader->at, width, 2,
                               (uint8_t *)buf_extend(values, taken), taken, base);
        reader->at += width;
        count -= taken;
    }
}

enum {
    SHIFT_1 = 27, /* in base 30 and 40, the values 27 to 29 are shift codes, not characters */
    SHIFT_2 = 28,
    PROGRAMMED = 29,
    SHIFT_13 = 10, /* in base 13, the values 10 to 12 are shift codes, not digits */
    RUN_MIN = 6,
    RUN_BITS = 3,
};

/* The character for each value, in each base (TDS annex K). \177 marks an unassigned value. */
static const char set_30[] = "-" TEXT_UPPER;
static const char set_30_shift_1[] =
    "\0\1\2\3\4\5\6\7\10\11\12\13\14\15\16\17\20\27\33\34\35\36\37\177\177\177[]{}";
static const char set_30_shift_2[] = " !\"#$%&'()*+,-./:;<=>?@\\^_`|~\177";
static const char set_84[] = "\35!\"%&'()*+,-./:;<=>?" TEXT_UPPER "_" TEXT_LOWER " " TEXT_DIGITS;
static const char set_13_shifted[] = TEXT_UPPER " $%&*+,-./?_\35";

/* The classes of character that are each coded in their own base. TDS fixes these 2-bit values. */
enum kind {
    KIND_DIGIT,
    KIND_DIGIT_EXTENDED,
    KIND_OTHER,
    KIND_OTHER_EXTENDED,
    KINDS,
};

/* The three sets of number bases (one per enum kind) for text, and the bits that select each. */
static const struct choice {
    unsigned indicator;
    size_t indicator_bits;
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

/* Appends a non-digit's code in `base`, after any shift code. Returns false if it has no code. */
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
    packed_field_put(bits, choice->indicator, choice->indicator_bits);
    packed_field_put(bits, 0, 2); /* omit the optional run-length prefix and suffix */
    for (; *text; text++) {
        bool is_digit = text_is_digit(*text);
        fits &= is_digit ? add_value(&digits, *text - '0') : add_character(&others, base, *text);
        /* The map gets a bit per code, 1 for a non-digit; so two bits for a shifted character. */
        while (bits->length < choice->indicator_bits + 2 + digits.length + others.length)
            packed_field_put(bits, !is_digit, 1);
    }
    packed_field_put_values(bits, 10, &digits);
    packed_field_put_values(bits, base, &others);
    buf_free(&digits);
    buf_free(&others);
    return fits;
}

void packed_field_put_text(struct buf *bits, const char *text)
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
    struct buf map; /* the enum kind of each code, in the order of the text */
    size_t at;      /* the index in `map` of the next code to decode */
    struct buf values[KINDS];
    size_t taken[KINDS];
    char programmed; /* the character that the code PROGRAMMED was defined as; 0 until then */
};

static void add_to_map(struct decoder *decoder, struct buf *map, unsigned kind, size_t count)
{
    memset(buf_extend(map, count), (int)kind, count);
    decoder->counts[kind] += count;
}

static void get_runs(struct decoder *decoder, struct buf *map)
{
    struct packed_reader *reader = decoder->reader;
    for (bool is_last = !packed_field_get(reader, 1); !is_last && !reader->is_broken;) {
        is_last = packed_field_get(reader, 1);
        unsigned kind = packed_field_get(reader, 2);
        add_to_map(decoder, map, kind, RUN_MIN + 2 * packed_field_get(reader, RUN_BITS));
    }
}

static size_t bits_of_values(const struct decoder *decoder)
{
    size_t sum = 0;
    for (int kind = 0; kind < KINDS; kind++)
        sum += packed_field_bits_for_values(decoder->bases[kind], decoder->counts[kind]);
    return sum;
}

/* Reads the map that says which characters are digits. It has no length field: it ends when the
 * characters mapped so far need all the remaining bits of the Packed Object. */
static void get_map(struct decoder *decoder)
{
    struct packed_reader *reader = decoder->reader;
    struct buf suffix = {0};
    get_runs(decoder, &decoder->map);
    get_runs(decoder, &suffix);
    while (reader->at + bits_of_values(decoder) < reader->end)
        add_to_map(decoder, &decoder->map, packed_field_get(reader, 1) ? KIND_OTHER : KIND_DIGIT,
                   1);
    buf_add(&decoder->map, buf_text(&suffix), suffix.length);
    buf_free(&suffix);
}

/* Returns the value of the next character or shift. If that is missing, not of class `kind`, or
 * not below `limit`, sets is_broken and returns 0. */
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

void packed_field_get_text(struct packed_reader *reader, struct buf *text)
{
    static const enum kind segments[KINDS] = {KIND_DIGIT_EXTENDED, KIND_OTHER_EXTENDED, KIND_DIGIT,
                                              KIND_OTHER};
    if (reader->at == reader->end)
        return;
    size_t choice = packed_field_get(reader, 1) ? 1 + packed_field_get(reader, 1) : 0;
    struct decoder decoder = {.reader = reader, .bases = choices[choice].bases};
    get_map(&decoder);
    for (const enum kind *kind = segments; kind < segments + KINDS; kind++)
        packed_field_get_values(reader, decoder.bases[*kind], decoder.counts[*kind],
                                &decoder.values[*kind]);
    while (decoder.at < decoder.map.length && !reader->is_broken)
        buf_add_char(text, take_character(&decoder));
    for (int kind = 0; kind < KINDS; kind++)
        buf_free(&decoder.values[kind]);
    buf_free(&decoder.map);
}
