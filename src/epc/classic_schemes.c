#include "epc/classic_schemes.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/text.h"
#include "gs1/ai_value.h"

#define CAGE_SET TEXT_DIGITS "ABCDEFGHJKLMNPQRSTUVWXYZ"
#define ADI_SET TEXT_DIGITS TEXT_UPPER "-/"

/* Describes the bit field for a company prefix of `length` digits, as TDS's partition tables do. */
static struct epc_field prefix_field(size_t length)
{
    return (struct epc_field){CODING_PADDED, bits_for_digits(length), length, "company prefix"};
}

/* Returns a scheme's field, with its size adjusted to the company prefix's length. */
static struct epc_field field_at(const struct epc_scheme *scheme, size_t index,
                                 size_t prefix_length)
{
    struct epc_field field = scheme->fields[index];
    if (field.coding == CODING_PREFIX)
        return prefix_field(prefix_length);
    if (index && scheme->fields[index - 1].coding == CODING_PREFIX) {
        field.bits -= field.bits ? bits_for_digits(prefix_length) : 0;
        field.size -= prefix_length;
    }
    return field;
}

static uint64_t largest_integer(struct epc_field field)
{
    uint64_t largest = (UINT64_C(1) << field.bits) - 1;
    uint64_t nines = 0;
    for (size_t i = 0; i < field.size && i < 19; i++)
        nines = nines * 10 + 9;
    return nines && nines < largest ? nines : largest;
}

/* Whether `part`, the text between two dots of an EPC URI, is valid for the field (TDS 14.3). */
static bool fits(struct epc_field field, const char *part)
{
    size_t length = strlen(part);
    if (field.size && length > field.size)
        return false;
    switch (field.coding) {
    case CODING_PADDED:
        return length == field.size && strspn(part, TEXT_DIGITS) == length;
    case CODING_INTEGER:
        return text_is_digits(part) && length < 20 && (part[0] != '0' || length == 1) &&
               text_digits_value(part, length) <= largest_integer(field);
    case CODING_DIGITS:
        return text_is_digits(part);
    case CODING_STRING:
        return text_is_all(part, AI_VALUE_SET_82);
    case CODING_CAGE_6:
    case CODING_CAGE_8:
        return length >= 5 && text_is_all(part, CAGE_SET);
    case CODING_PART:
        return text_is_all(part, ADI_SET "#");
    case CODING_ADI_PART:
        return !length || text_is_all(part, ADI_SET);
    case CODING_ADI_SERIAL:
        return text_is_all(part + (part[0] == '#'), ADI_SET);
    default:
        return !length;
    }
}

bool classic_takes(const struct epc_scheme *scheme, size_t index, size_t prefix_length,
                   const char *part)
{
    return fits(field_at(scheme, index, prefix_length), part);
}

static void describe(struct epc_field field, struct buf *rule)
{
    static const char *const rules[] = {
        [CODING_PADDED] = "digits, exactly",
        [CODING_DIGITS] = "digits, at most",
        [CODING_STRING] = "GS1 characters, at least one and at most",
        [CODING_CAGE_6] = "digits and capitals but I and O, five or",
        [CODING_CAGE_8] = "digits and capitals but I and O, five or",
        [CODING_PART] = "digits, capitals and #-/, at least one and at most",
        [CODING_ADI_PART] = "digits, capitals, - and /, at most",
        [CODING_ADI_SERIAL] = "digits, capitals, - and / after an optional #, at most",
        [CODING_RESERVED] = "all bits",
    };
    if (field.coding == CODING_INTEGER)
        buf_printf(rule, "a number up to %" PRIu64 " without leading zeros",
                   largest_integer(field));
    else
        buf_printf(rule, "%s %zu", rules[field.coding], field.size);
}

static bool check(const struct epc_scheme *scheme, struct epc_field field, const char *part,
                  const char *request_field, struct errors *errors)
{
    if (fits(field, part))
        return true;
    struct buf rule = {0};
    describe(field, &rule);
    bool numeric = field.coding <= CODING_DIGITS || field.coding == CODING_RESERVED;
    errors_add(errors, request_field, numeric ? "out_of_range" : "bad_character",
               "the %s \"%s\" does not fit %s, which takes %s", field.name, part, scheme->name,
               rule.data);
    buf_free(&rule);
    return false;
}

/* Appends the low `width` bits of each character; for six bits, that is TDS table G-1. */
static void put_characters(struct bits *bits, const char *text, size_t width)
{
    for (; *text; text++)
        bits_put(bits, (unsigned char)*text, width);
}

static void put_field(struct bits *bits, struct epc_field field, const char *part)
{
    size_t length = strlen(part);
    uint64_t value = 1;
    switch (field.coding) {
    case CODING_PADDED:
    case CODING_INTEGER:
    case CODING_RESERVED:
        bits_put(bits, text_digits_value(part, length), field.bits);
        break;
    case CODING_DIGITS:
        for (size_t i = 0; i < length; i++)
            value = value * 10 + (uint64_t)(part[i] - '0');
        bits_put(bits, value, field.bits);
        break;
    case CODING_STRING:
        put_characters(bits, part, 7);
        bits_put_zeros(bits, field.bits - 7 * length);
        break;
    case CODING_CAGE_6:
    case CODING_CAGE_8:
        put_characters(bits, length == 5 ? " " : "", field.bits / 6);
        put_characters(bits, part, field.bits / 6);
        break;
    default:
        put_characters(bits, part, 6);
        bits_put_zeros(bits, 6);
    }
}

bool classic_encode(const struct epc *epc, struct bits *bits, const char *field,
                    struct errors *errors)
{
    const struct epc_scheme *scheme = epc->scheme;
    struct epc_parts parts;
    if (!identity_to_parts(epc, &parts, field, errors))
        return false;
    bits_put(bits, (uint64_t)epc->filter, scheme->filter_bits);
    if (scheme->fields[0].coding == CODING_PREFIX)
        bits_put(bits, SCHEME_PREFIX_MAX - epc->prefix_length, 3);
    for (size_t i = 0; scheme->fields[i].coding; i++) {
        struct epc_field coded = field_at(scheme, i, epc->prefix_length);
        if (!check(scheme, coded, parts.items[i], field, errors))
            return false;
        put_field(bits, coded, parts.items[i]);
    }
    return true;
}

/* Decodes one character. An invalid code becomes ~, which fails every test in fits(). */
static char to_character(uint64_t code, size_t width)
{
    if (width == 6 && code && code < ' ')
        code += '@';
    return (char)(code >= ' ' && code < 0x7F ? code : '~');
}

/* Reads 7-bit characters. Zeros end the string; a character after them is invalid (14.4.2). */
static void get_string(struct bit_reader *reader, size_t bits, char *part)
{
    size_t length = 0;
    for (size_t i = 0; i * 7 < bits; i++) {
        size_t width = bits - i * 7 < 7 ? bits - i * 7 : 7;
        uint64_t code = bits_get(reader, width);
        if (!code)
            continue;
        part[length] = to_character(length == i && width == 7 ? code : 0, 7);
        length++;
    }
}

static void get_cage(struct bit_reader *reader, size_t width, char *part)
{
    for (int i = 0; i < 6; i++) {
        char c = to_character(bits_get(reader, width), width);
        if (i || c != ' ')
            *part++ = c;
    }
}

static void get_terminated(struct bit_reader *reader, size_t max, char *part)
{
    uint64_t code;
    for (size_t i = 0; i <= max && (code = bits_get(reader, 6)); i++)
        part[i] = to_character(code, 6);
}

/* Decodes one bit field into `part`, as its text in an EPC URI. `part` must be zero-filled. */
static void get_field(struct bit_reader *reader, struct epc_field field, char *part)
{
    switch (field.coding) {
    case CODING_PADDED:
    case CODING_RESERVED:
        snprintf(part, IDENTITY_PART_SIZE, "%.*" PRIu64, (int)field.size,
                 bits_get(reader, field.bits));
        break;
    case CODING_INTEGER:
        snprintf(part, IDENTITY_PART_SIZE, "%" PRIu64, bits_get(reader, field.bits));
        break;
    case CODING_DIGITS:
        snprintf(part, IDENTITY_PART_SIZE, "%" PRIu64, bits_get(reader, field.bits));
        text_copy(part, IDENTITY_PART_SIZE, part + 1, part[0] == '1' ? strlen(part + 1) : 0);
        break;
    case CODING_STRING:
        get_string(reader, field.bits, part);
        break;
    case CODING_CAGE_6:
    case CODING_CAGE_8:
        get_cage(reader, field.bits / 6, part);
        break;
    default:
        get_terminated(reader, field.size, part);
    }
}

bool classic_decode(struct bit_reader *reader, struct epc *epc)
{
    const struct epc_scheme *scheme = epc->scheme;
    struct epc_parts parts = {0};
    size_t prefix_length = 0;
    epc->filter = (int)bits_get(reader, scheme->filter_bits);
    if (scheme->fields[0].coding == CODING_PREFIX) {
        prefix_length = SCHEME_PREFIX_MAX - bits_get(reader, 3);
        if (prefix_length < SCHEME_PREFIX_MIN)
            return bits_refuse(reader, "bad_partition", "the partition is 7; %s has 0 to 6",
                               scheme->name);
    }
    for (size_t i = 0; scheme->fields[i].coding; i++) {
        struct epc_field coded = field_at(scheme, i, prefix_length);
        get_field(reader, coded, parts.items[i]);
        if (bits_cut_off(reader))
            return bits_refuse(reader, "cut_off", "the %s is cut off", coded.name);
        if (!check(scheme, coded, parts.items[i], reader->field, reader->errors))
            return false;
    }
    return identity_from_parts(epc, &parts, reader->field, reader->errors);
}
