#include "job/numbering.h"

#include "base/mem.h"
#include "base/text.h"
#include "config/config.h"

/* The characters that may end a Sequence: the guideline's, less ! ' ( ) and those a URI escapes. */
#define FLAGS "*+,-.:;=_"

static uint64_t power(uint64_t base, size_t exponent)
{
    uint64_t result = 1;
    while (exponent--)
        result *= base;
    return result;
}

/* Writes Sequence number `counter` of a share. The 71^3 * 9 Sequences of 4 characters form 32
 * shares of 100,662, two per node (one is for step one). After those come 5 characters, then 6. */
static bool format_sequence(uint64_t share, uint64_t counter, char *out)
{
    static const char alphabet[] = TEXT_DIGITS TEXT_UPPER TEXT_LOWER FLAGS;
    const uint64_t base = sizeof alphabet - 1;
    for (size_t length = 4; length <= 6; length++) {
        uint64_t size = power(base, length - 1) * strlen(FLAGS) / (2 * (uint64_t)CONFIG_NODES);
        if (counter >= size) {
            counter -= size;
            continue;
        }
        uint64_t value = share * size + counter;
        for (size_t i = length - 1; i--; value /= base)
            out[i] = alphabet[value % base];
        out[length - 1] = FLAGS[value];
        out[length] = '\0';
        return true;
    }
    return false;
}

/* Writes a node's serial: 6 digits at first, to save tag memory; at most 11, to fit an SGTIN-96. */
static bool format_serial(uint64_t node, uint64_t counter, char *out)
{
    for (size_t length = 6; length <= 11; length++) {
        uint64_t first = power(10, length - 1);
        uint64_t size = 9 * first / CONFIG_NODES;
        if (counter < size) {
            text_put_digits(out, length, first + node * size + counter);
            return true;
        }
        counter -= size;
    }
    return false;
}

/* Writes an SSCC. The number's highest digit is the extension digit, which precedes the prefix. */
static bool format_sscc(const char *prefix, uint64_t node, uint64_t counter, char *out)
{
    size_t digits = 17 - strlen(prefix);
    uint64_t size = power(10, digits) / CONFIG_NODES;
    if (counter >= size)
        return false;
    char reference[18];
    text_put_digits(reference, digits, node * size + counter);
    out[0] = reference[0];
    stpcpy(stpcpy(out + 1, prefix), reference + 1);
    out[17] = text_check_digit(out, 17);
    out[18] = '\0';
    return true;
}

bool numbering_format(enum numbering_kind kind, const char *prefix, int node, int64_t counter,
                      char out[NUMBERING_TEXT_SIZE])
{
    out[0] = '\0';
    switch (kind) {
    case NUMBERING_SEQUENCE:
        return format_sequence((uint64_t)node, (uint64_t)counter, out);
    case NUMBERING_STEP_ONE:
        return format_sequence((uint64_t)node + CONFIG_NODES, (uint64_t)counter, out);
    case NUMBERING_SERIAL:
        return format_serial((uint64_t)node, (uint64_t)counter, out);
    case NUMBERING_SSCC:
        return format_sscc(prefix, (uint64_t)node, (uint64_t)counter, out);
    case NUMBERING_NONE:
        break;
    }
    return true;
}

static bool hard_sequence(int index, char *out)
{
    /* Indexes 0 to 7 give each mix of digits and letters, which is all that Code 128's width
     * depends on. Index 8 gives "____", which takes the most room in a DataMatrix. */
    const int patterns = 1 << 3;
    stpcpy(out, index < patterns ? "WwW+" : "____");
    for (int i = 0; i < 3; i++)
        if (index >> i & 1)
            out[i] = '0';
    return index <= patterns;
}

bool numbering_hard_case(enum numbering_kind kind, int index, char out[NUMBERING_TEXT_SIZE])
{
    /* Code 128 packs digits in pairs, so a serial of 7 digits may be wider than one of 8. */
    static const char *const serials[] = {"1000000", "10000000"};
    if (kind == NUMBERING_SEQUENCE || kind == NUMBERING_STEP_ONE)
        return hard_sequence(index, out);
    if (kind != NUMBERING_SERIAL || index >= (int)COUNT(serials))
        return false;
    stpcpy(out, serials[index]);
    return true;
}
