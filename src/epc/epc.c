#include "epc/epc.h"

#include "epc/classic.h"
#include "epc/packed_table.h"
#include "epc/plus.h"

bool epc_encode(const struct epc *epc, struct bits *bits, const char *field, struct faults *faults)
{
    const struct epc_scheme *scheme = epc->scheme;
    *bits = (struct bits){0};
    if (scheme->filter_bits && epc->filter >> scheme->filter_bits)
        return faults_refuse(faults, field, "out_of_range", "the filter of %s is 0 to %d, not %d",
                             scheme->name, (1 << scheme->filter_bits) - 1, epc->filter);
    if (!identity_check(epc, field, faults))
        return false;
    bits_put(bits, scheme->header, 8);
    bool valid = scheme->flags & SCHEME_PLUS ? plus_encode(epc, bits, field, faults)
                                             : classic_encode(epc, bits, field, faults);
    if (valid && bits->length > BITS_MAX)
        return faults_refuse(faults, field, "tag_too_small",
                             "as %s this takes %u bits, and no tag holds more than %d; leave an "
                             "attribute out",
                             scheme->name, bits->length, BITS_MAX);
    return valid;
}

bool epc_decode(const struct bits *bits, struct epc *epc, const char *field, struct faults *faults)
{
    struct bit_reader reader = {bits, 0, field, faults};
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
    if (valid && !bits_rest_is_zero(&reader))
        return bits_refuse(&reader, "trailing_data",
                           "the %s ends at bit %zu, but more data follows", scheme->name,
                           reader.at);
    epc->source = *bits;
    epc->source.length = (uint16_t)reader.at;
    return valid && identity_check(epc, field, faults);
}

unsigned epc_pc_word(const struct bits *bits)
{
    return (unsigned)bits_words(bits) << 11;
}
