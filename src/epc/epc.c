#include "epc/epc.h"

#include "epc/classic_schemes.h"
#include "epc/packed_table.h"
#include "epc/plus_schemes.h"

enum {
    AIDC_TOGGLE = 0x80 /* the bit, in the byte after the header, that announces +AIDC data */
};

bool epc_encode(const struct epc *epc, struct bits *bits, const char *field, struct errors *errors)
{
    const struct epc_scheme *scheme = epc->scheme;
    *bits = (struct bits){0};
    if (scheme->filter_bits && epc->filter >> scheme->filter_bits)
        return errors_refuse(errors, field, "out_of_range", "the filter of %s is 0 to %d, not %d",
                             scheme->name, (1 << scheme->filter_bits) - 1, epc->filter);
    if (!identity_check(epc, field, errors))
        return false;
    bits_put(bits, scheme->header, 8);
    bool valid = scheme->flags & SCHEME_PLUS ? plus_encode(epc, bits, field, errors)
                                             : classic_encode(epc, bits, field, errors);
    if (valid && bits->length > BITS_MAX)
        return errors_refuse(errors, field, "tag_too_small",
                             "as %s this takes %u bits, and no tag holds more than %d; leave an "
                             "attribute out",
                             scheme->name, bits->length, BITS_MAX);
    return valid;
}

/* Decodes the EPC at the start of the bits, and sets *has_more if any later bit is set. */
static bool decode_start(const struct bits *bits, struct epc *epc, bool *has_more,
                         const char *field, struct errors *errors)
{
    struct bit_reader reader = {bits, 0, field, errors};
    unsigned header = (unsigned)bits_get(&reader, 8);
    const struct epc_scheme *scheme = scheme_by_header(header);
    if (header == PACKED_DSFID)
        return bits_refuse(&reader, "unknown_header",
                           "no EPC scheme has the header 89, but user memory starts so; "
                           "/v1/translate and /v1/match take that as \"user\"");
    if (!scheme)
        return bits_refuse(&reader, "unknown_header",
                           "no EPC scheme has the header %02X, so this is not a GS1 EPC; it may be "
                           "a blank tag's, as its maker wrote it",
                           header);
    identity_start(epc, scheme);
    bool valid =
        scheme->flags & SCHEME_PLUS ? plus_decode(&reader, epc) : classic_decode(&reader, epc);
    *has_more = !bits_rest_is_zero(&reader);
    epc->source = *bits;
    bits_truncate(&epc->source, reader.at);
    return valid && identity_check(epc, field, errors);
}

bool epc_decode(const struct bits *bits, struct epc *epc, const char *field, struct errors *errors)
{
    bool has_more = false;
    if (!decode_start(bits, epc, &has_more, field, errors))
        return false;
    return !has_more || errors_refuse(errors, field, "trailing_data",
                                      "the %s ends at bit %u, but more data follows",
                                      epc->scheme->name, epc->source.length);
}

static bool decode_as_toggled(const struct bits *bits, struct epc *epc)
{
    struct bits toggled = *bits;
    struct epc read;
    toggled.bytes[1] |= AIDC_TOGGLE;
    if (!(epc->scheme->flags & SCHEME_PLUS) || !epc_decode(&toggled, &read, "", NULL))
        return false;
    *epc = read;
    epc->source.bytes[1] = bits->bytes[1];
    return true;
}

bool epc_decode_loosely(const struct bits *bits, struct epc *epc, const char *field,
                        struct errors *errors, struct errors *warnings)
{
    bool has_more = false;
    if (!decode_start(bits, epc, &has_more, field, errors))
        return false;
    if (has_more && decode_as_toggled(bits, epc))
        errors_add(warnings, field, "toggle_off",
                   "+AIDC data follows this %s, though its toggle bit says that none does; the "
                   "data is read, but may be left from an earlier write",
                   epc->scheme->name);
    else if (has_more)
        errors_add(warnings, field, "trailing_data",
                   "the %s ends at bit %u, and the data behind it is left out", epc->scheme->name,
                   epc->source.length);
    return true;
}

unsigned epc_pc_word(const struct bits *bits)
{
    return (unsigned)bits_words(bits) << 11;
}
