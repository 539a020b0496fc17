#include "epc/aidc_data.h"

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
    const char *alphabet; /* a character's code is its index here; if NULL, its ASCII code */
    size_t character_bits;
} codings[] = {
    [NUMERIC] = {TEXT_DIGITS, 0},
    [HEX_UPPER] = {TEXT_DIGITS "ABCDEF", 4},
    [HEX_LOWER] = {TEXT_DIGITS "abcdef", 4},
    [BASE_64] = {TEXT_UPPER TEXT_LOWER TEXT_DIGITS "-_", 6},
    [ASCII] = {NULL, 7},
    [CODE_40] = {TEXT_UPPER "-.:" TEXT_DIGITS, 0}, /* codes are index + 1; code 0 is padding */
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

size_t aidc_code_40_bits(const char *text)
{
    return coded_bits(CODE_40, text);
}

void aidc_put_code_40(struct bits *bits, const char *text)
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

bool aidc_get_code_40(struct bit_reader *reader, char *text, size_t length)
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

/* Appends ASCII text of at most `max` characters, in its shortest coding (TDS 14.5.6). */
static void put_text(struct bits *bits, const char *text, size_t max)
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
        aidc_put_code_40(bits, text);
    const char *alphabet = codings[best].alphabet;
    for (size_t i = 0; codings[best].character_bits && i < length; i++)
        bits_put(bits, (uint64_t)(alphabet ? text_index(alphabet, text[i]) : text[i]),
                 codings[best].character_bits);
}

/* Decodes what put_text() wrote. `text` must have room for `max` characters and a NUL. */
static bool get_text(struct bit_reader *reader, char *text, size_t max)
{
    size_t coding = bits_get(reader, 3);
    size_t length = bits_get(reader, bits_for_value(max));
    if (coding >= COUNT(codings))
        return bits_refuse(reader, "bad_coding", "encoding indicator %zu is reserved", coding);
    if (length > max)
        return bits_refuse(reader, "bad_length", "a text has %zu characters, over its limit of %zu",
                           length, max);
    if (coding == CODE_40)
        return aidc_get_code_40(reader, text, length);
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

enum method {
    NONE,
    NIBBLES,    /* a fixed number of digits, in 4 bits each (TDS 14.5.4) */
    NUMBER,     /* a fixed number of digits, as one binary number (TDS 14.5.2) */
    DELIMITED,  /* leading digits in 4 bits each, then a delimiter and any text (TDS 14.5.5) */
    TEXT,       /* text of variable length, in its shortest coding (TDS 14.5.6) */
    FLAG,       /* the digit 0 or 1, as one bit (TDS 14.5.7) */
    MOMENT,     /* a date YYMMDD, or a date and time YYMMDDhhmm (TDS 14.5.8 and 14.5.9) */
    DATE_RANGE, /* one date or two, after a bit that says which (TDS 14.5.10) */
    PRECISION,  /* a date with optional hours, minutes and seconds (TDS 14.5.11) */
    COUNTRY,    /* a country's two letters, in 6 bits each (TDS 14.5.12) */
    COUNTED,    /* a count of digits, then the digits as one binary number (TDS 14.5.13) */
    MINUS,      /* an optional minus sign, as one bit (TDS 14.5.14) */
    SEQUENCE,   /* a position and a total such as 1/2, in 4 bits each (TDS 14.5.15) */
};

struct component {
    enum method method;
    size_t size;
};

struct row {
    const char *first;
    const char *last;
    struct component components[2]; /* the value's parts; of two, the first has a fixed length */
};

/* How each AI is coded (TDS table F). A range may span undefined AIs; ai_find() rejects those. */
static const struct row table_f[] = {
    {"00", "00", {{NIBBLES, 18}}},
    {"01", "02", {{NIBBLES, 14}}},
    {"10", "10", {{TEXT, 20}}},
    {"11", "17", {{MOMENT, 6}}},
    {"20", "20", {{NUMBER, 2}}},
    {"21", "22", {{TEXT, 20}}},
    {"235", "235", {{TEXT, 28}}},
    {"240", "241", {{TEXT, 30}}},
    {"242", "242", {{COUNTED, 6}}},
    {"243", "243", {{TEXT, 20}}},
    {"250", "251", {{TEXT, 30}}},
    {"253", "253", {{NIBBLES, 13}, {TEXT, 17}}},
    {"254", "254", {{TEXT, 20}}},
    {"255", "255", {{NIBBLES, 13}, {COUNTED, 12}}},
    {"30", "30", {{COUNTED, 8}}},
    {"3100", "3695", {{NUMBER, 6}}},
    {"37", "37", {{COUNTED, 8}}},
    {"3900", "3909", {{COUNTED, 15}}},
    {"3910", "3919", {{NUMBER, 3}, {COUNTED, 15}}},
    {"3920", "3929", {{COUNTED, 15}}},
    {"3930", "3939", {{NUMBER, 3}, {COUNTED, 15}}},
    {"3940", "3943", {{NUMBER, 4}}},
    {"3950", "3953", {{NUMBER, 6}}},
    {"400", "401", {{TEXT, 30}}},
    {"402", "402", {{NUMBER, 17}}},
    {"403", "403", {{TEXT, 30}}},
    {"410", "417", {{NIBBLES, 13}}},
    {"420", "420", {{TEXT, 20}}},
    {"421", "421", {{NUMBER, 3}, {TEXT, 9}}},
    {"422", "422", {{NUMBER, 3}}},
    {"423", "423", {{COUNTED, 15}}},
    {"424", "424", {{NUMBER, 3}}},
    {"425", "425", {{COUNTED, 15}}},
    {"426", "426", {{NUMBER, 3}}},
    {"427", "427", {{TEXT, 3}}},
    {"4300", "4301", {{TEXT, 35}}},
    {"4302", "4306", {{TEXT, 70}}},
    {"4307", "4307", {{COUNTRY, 2}}},
    {"4308", "4308", {{TEXT, 30}}},
    {"4309", "4309", {{NUMBER, 20}}},
    {"4310", "4311", {{TEXT, 35}}},
    {"4312", "4316", {{TEXT, 70}}},
    {"4317", "4317", {{COUNTRY, 2}}},
    {"4318", "4318", {{TEXT, 20}}},
    {"4319", "4319", {{TEXT, 30}}},
    {"4320", "4320", {{TEXT, 35}}},
    {"4321", "4323", {{FLAG, 1}}},
    {"4324", "4325", {{MOMENT, 10}}},
    {"4326", "4326", {{MOMENT, 6}}},
    {"4330", "4333", {{NUMBER, 6}, {MINUS, 1}}},
    {"7001", "7001", {{NUMBER, 13}}},
    {"7002", "7002", {{TEXT, 30}}},
    {"7003", "7003", {{MOMENT, 10}}},
    {"7004", "7004", {{COUNTED, 4}}},
    {"7005", "7005", {{TEXT, 12}}},
    {"7006", "7006", {{MOMENT, 6}}},
    {"7007", "7007", {{DATE_RANGE, 12}}},
    {"7008", "7008", {{TEXT, 3}}},
    {"7009", "7009", {{TEXT, 10}}},
    {"7010", "7010", {{TEXT, 2}}},
    {"7011", "7011", {{PRECISION, 12}}},
    {"7020", "7022", {{TEXT, 20}}},
    {"7023", "7023", {{DELIMITED, 30}}},
    {"7030", "7039", {{NUMBER, 3}, {TEXT, 27}}},
    {"7040", "7041", {{TEXT, 4}}},
    {"710", "716", {{TEXT, 20}}},
    {"7230", "7239", {{TEXT, 30}}},
    {"7240", "7240", {{TEXT, 20}}},
    {"7241", "7241", {{NIBBLES, 2}}},
    {"7242", "7242", {{TEXT, 25}}},
    {"7250", "7250", {{NUMBER, 8}}},
    {"7251", "7251", {{NUMBER, 12}}},
    {"7252", "7252", {{NUMBER, 1}}},
    {"7253", "7254", {{TEXT, 40}}}, /* TDS says 30 for 7254, but its 6 length bits imply 40 */
    {"7255", "7255", {{TEXT, 10}}},
    {"7256", "7256", {{TEXT, 90}}},
    {"7257", "7257", {{TEXT, 70}}},
    {"7258", "7258", {{SEQUENCE, 3}}},
    {"7259", "7259", {{TEXT, 40}}},
    {"8001", "8001", {{NUMBER, 14}}},
    {"8002", "8002", {{TEXT, 20}}},
    {"8003", "8003", {{NIBBLES, 14}, {TEXT, 16}}},
    {"8004", "8004", {{DELIMITED, 30}}},
    {"8005", "8005", {{NUMBER, 6}}},
    {"8006", "8006", {{NIBBLES, 18}}},
    {"8007", "8007", {{TEXT, 24}}},
    {"8008", "8008", {{PRECISION, 12}}},
    {"8009", "8009", {{TEXT, 50}}},
    {"8010", "8010", {{DELIMITED, 30}}},
    {"8011", "8011", {{COUNTED, 12}}},
    {"8012", "8012", {{TEXT, 20}}},
    {"8013", "8013", {{TEXT, 25}}},
    {"8017", "8018", {{NIBBLES, 18}}},
    {"8019", "8019", {{COUNTED, 10}}},
    {"8020", "8020", {{TEXT, 25}}},
    {"8026", "8026", {{NIBBLES, 18}}},
    {"8030", "8030", {{TEXT, 90}}},
    {"8110", "8110", {{TEXT, 70}}},
    {"8111", "8111", {{NUMBER, 4}}},
    {"8112", "8112", {{TEXT, 70}}},
    {"8200", "8200", {{TEXT, 70}}},
    {"90", "90", {{TEXT, 30}}},
    {"91", "99", {{TEXT, 90}}},
};

enum {
    DELIMITER = 0xE,
    TERMINATOR = 0xF
};

/* The widths in bits of the year, month, day, hour, minute and second. */
static const size_t moment_bits[] = {7, 4, 5, 5, 6, 6};

/* For the method PRECISION: how many digits of YYMMDDhhmmss each two-bit indicator announces. */
static const size_t precision_digits[] = {8, 10, 12, 6};

static const struct row *find_row(const char *code)
{
    for (size_t i = 0; i < COUNT(table_f); i++)
        if (strcmp(code, table_f[i].last) <= 0)
            return strcmp(code, table_f[i].first) >= 0 ? &table_f[i] : NULL;
    return NULL;
}

static void put_nibbles(struct bits *bits, const char *digits, size_t count)
{
    for (size_t i = 0; i < count; i++)
        bits_put(bits, (uint64_t)(digits[i] - '0'), 4);
}

static void put_moment(struct bits *bits, const char *digits, size_t count)
{
    for (size_t i = 0; i < count / 2 && i < COUNT(moment_bits); i++)
        bits_put(bits, text_digits_value(digits + 2 * i, 2), moment_bits[i]);
}

static void put_delimited(struct bits *bits, const char *text, size_t max)
{
    size_t digits = strspn(text, TEXT_DIGITS);
    put_nibbles(bits, text, digits);
    bits_put(bits, text[digits] ? DELIMITER : TERMINATOR, 4);
    if (text[digits])
        put_text(bits, text + digits, max);
}

static void put_component(struct bits *bits, struct component component, const char *text,
                          size_t length)
{
    switch (component.method) {
    case NONE:
        break;
    case NIBBLES:
        put_nibbles(bits, text, length);
        break;
    case COUNTED:
        bits_put(bits, length, bits_for_value(component.size));
        bits_put_decimal(bits, text, length);
        break;
    case NUMBER:
        bits_put_decimal(bits, text, length);
        break;
    case DELIMITED:
        put_delimited(bits, text, component.size);
        break;
    case TEXT:
        put_text(bits, text, component.size);
        break;
    case FLAG:
    case MINUS:
        bits_put(bits, text[0] == '1' || text[0] == '-', 1);
        break;
    case MOMENT:
        put_moment(bits, text, length);
        break;
    case DATE_RANGE:
        bits_put(bits, length == 12, 1);
        put_moment(bits, text, 6);
        put_moment(bits, text + 6, length - 6);
        break;
    case PRECISION:
        bits_put(bits, length == 6 ? 3 : (length - 8) / 2, 2);
        put_moment(bits, text, length);
        break;
    case COUNTRY:
        bits_put(bits, (uint64_t)(text[0] - 'A'), 6);
        bits_put(bits, (uint64_t)(text[1] - 'A'), 6);
        break;
    case SEQUENCE:
        put_nibbles(bits, text, 1);
        put_nibbles(bits, text + 2, 1);
        break;
    }
}

bool aidc_put(struct bits *bits, const char *code, const char *value, const char *field,
              struct errors *errors)
{
    const struct row *row = find_row(code);
    if (!row)
        return errors_refuse(errors, field, "not_in_tag", "TDS gives (%s) no coding in a tag",
                             code);
    const struct component *components = row->components;
    size_t length = strlen(value);
    if (length > components[0].size + components[1].size)
        return errors_refuse(errors, field, "bad_length",
                             "a tag holds at most %zu characters of (%s)",
                             components[0].size + components[1].size, code);
    size_t first = components[1].method ? components[0].size : length;
    put_component(bits, components[0], value, first);
    put_component(bits, components[1], value + first, length - first);
    return true;
}

static bool get_nibbles(struct bit_reader *reader, char *digits, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        unsigned nibble = (unsigned)bits_get(reader, 4);
        if (nibble > 9)
            return bits_refuse(reader, "bad_character", "hex %X stands where a digit belongs",
                               nibble);
        digits[i] = (char)('0' + nibble);
    }
    digits[count] = '\0';
    return true;
}

static bool get_number(struct bit_reader *reader, char *digits, size_t count, size_t max)
{
    if (count > max)
        return bits_refuse(reader, "bad_length", "a number has %zu digits, over its limit of %zu",
                           count, max);
    return bits_get_decimal(reader, digits, count) ||
           bits_refuse(reader, "out_of_range", "a number has more than its %zu digits", count);
}

static bool get_moment(struct bit_reader *reader, char *digits, size_t count)
{
    for (size_t i = 0; i < count / 2 && i < COUNT(moment_bits); i++) {
        uint64_t value = bits_get(reader, moment_bits[i]);
        if (value > 99)
            return bits_refuse(reader, "bad_date", "a date has the year %d, over 99", (int)value);
        text_put_digits(digits + 2 * i, 2, value);
    }
    return true;
}

static bool get_delimited(struct bit_reader *reader, char *text, size_t max)
{
    size_t count = 0;
    uint64_t nibble;
    while ((nibble = bits_get(reader, 4)) <= 9 && count < max)
        text[count++] = (char)('0' + nibble);
    text[count] = '\0';
    if (nibble == DELIMITER)
        return get_text(reader, text + count, max);
    return nibble == TERMINATOR ||
           bits_refuse(reader, "bad_character", "the digits of a key end in no terminator");
}

static bool get_component(struct bit_reader *reader, struct component component, char *text)
{
    size_t size = component.size;
    switch (component.method) {
    case NONE:
        break;
    case NIBBLES:
        return get_nibbles(reader, text, size);
    case NUMBER:
        return get_number(reader, text, size, size);
    case COUNTED:
        return get_number(reader, text, bits_get(reader, bits_for_value(size)), size);
    case DELIMITED:
        return get_delimited(reader, text, size);
    case TEXT:
        return get_text(reader, text, size);
    case FLAG:
        text[0] = bits_get(reader, 1) ? '1' : '0';
        break;
    case MINUS:
        text[0] = bits_get(reader, 1) ? '-' : '\0';
        break;
    case MOMENT:
        return get_moment(reader, text, size);
    case DATE_RANGE:
        size = bits_get(reader, 1) ? 6 : 0;
        return get_moment(reader, text, 6) && get_moment(reader, text + 6, size);
    case PRECISION:
        return get_moment(reader, text, precision_digits[bits_get(reader, 2)]);
    case COUNTRY:
        text[0] = (char)('A' + bits_get(reader, 6));
        text[1] = (char)('A' + bits_get(reader, 6));
        break;
    case SEQUENCE:
        text[0] = (char)('0' + bits_get(reader, 4));
        text[1] = '/';
        text[2] = (char)('0' + bits_get(reader, 4));
        break;
    }
    return true;
}

bool aidc_get(struct bit_reader *reader, const char *code, char value[AI_VALUE_SIZE])
{
    const struct row *row = find_row(code);
    if (!row)
        return bits_refuse(reader, "not_in_tag", "TDS gives (%s) no coding in a tag", code);
    memset(value, 0, AI_VALUE_SIZE);
    if (!get_component(reader, row->components[0], value) ||
        !get_component(reader, row->components[1], value + strlen(value)))
        return false;
    return !bits_cut_off(reader) || bits_refuse(reader, "cut_off", "(%s) is cut off", code);
}

void aidc_put_code(struct bits *bits, const char *code)
{
    put_nibbles(bits, code, strlen(code));
}

bool aidc_get_code(struct bit_reader *reader, char code[AI_CODE_SIZE])
{
    for (size_t length = 0; length + 1 < AI_CODE_SIZE; length++) {
        if (!get_nibbles(reader, code + length, 1))
            return false;
        if (ai_find(code))
            return true;
    }
    return bits_refuse(reader, "unknown_ai", "the +AIDC data header %s starts no AI", code);
}
