#include "epc/reading.h"

#include "base/text.h"
#include "epc/attribute.h"
#include "epc/uri.h"
#include "gs1/parse.h"

static bool finish_elements(struct epc *epc, struct faults *faults)
{
    epc->family = identity_family(&epc->data);
    if (epc->family && !identity_check(epc, "", NULL))
        epc->family = NULL;
    return gs1_check_exclusions(&epc->data, faults);
}

static bool parse_elements(const char *text, struct reading *reading, const char *field,
                           struct faults *faults)
{
    reading->form = "element_string";
    identity_start(&reading->epc, NULL);
    return gs1_parse(text, &reading->epc.data, field, faults) &&
           finish_elements(&reading->epc, faults);
}

static bool decode(const struct bits *bits, struct reading *reading, const char *field,
                   struct faults *faults)
{
    reading->form = "hex";
    return epc_decode(bits, &reading->epc, field, faults);
}

/* Scan data without its identifier may be all hex digits too. What is valid as one is taken as
 * that, an EPC first; if neither is, the faults are those of the one that it resembles. */
static bool parse_bare(const char *text, struct reading *reading, const char *field,
                       struct faults *faults)
{
    struct bits bits;
    bool is_hex = bits_from_hex(text, &bits, field, NULL);
    if (is_hex && decode(&bits, reading, field, NULL))
        return true;
    bool starts_with_key = text[0] == '0' && !text_is_all(text, "0 ") && ai_find_start(text);
    if (starts_with_key ||
        (!is_hex && !strpbrk(text, " :") && text[0] != '3' && ai_find_start(text)))
        return parse_elements(text, reading, field, faults);
    /* AI 30 and the weights start like an EPC: as such, one that is cut off must stay an error. */
    bool starts_like_epc = is_hex && scheme_by_header(bits.bytes[0]);
    if (!starts_like_epc && parse_elements(text, reading, field, NULL))
        return true;
    if (!is_hex && text_hex_value(text[0]) < 0)
        return faults_add(faults, field, "bad_syntax",
                          "\"%.60s\" is not recognised; give EPC hex, an EPC URI, a Digital Link, "
                          "or barcode data such as (01)...(21)...",
                          text);
    return bits_from_hex(text, &bits, field, faults) && decode(&bits, reading, field, faults);
}

bool reading_parse(const char *text, struct reading *reading, const char *field,
                   struct faults *faults)
{
    struct epc *epc = &reading->epc;
    identity_start(epc, NULL);
    /* A scanner marks a Digital Link with the identifier of a plain QR Code or Data Matrix. */
    if (text_starts_with(text, "]Q1http") || text_starts_with(text, "]d1http"))
        text += 3;
    if (text_starts_with(text, "urn:")) {
        reading->form = "epc_uri";
        return uri_parse(text, epc, field, faults);
    }
    if (text_starts_with(text, "http")) {
        reading->form = "digital_link";
        return link_parse(text, &epc->data, epc->hostname, field, faults) &&
               finish_elements(epc, faults);
    }
    if (text_index("([]^", text[0]) >= 0 || strchr(text, '\035'))
        return parse_elements(text, reading, field, faults);
    return parse_bare(text, reading, field, faults);
}

bool reading_unpack(const struct epc *epc, struct gs1_data *attributes)
{
    struct attributes unpacked;
    /* Guideline section 8: in any other scheme, such a serial is only a serial. */
    if ((epc->scheme && strcmp(epc->scheme->name, "sgtin-198") != 0) ||
        !gs1_find(&epc->data, "01") || !attribute_decode(gs1_value(&epc->data, "21"), &unpacked))
        return false;
    attribute_to_data(&unpacked, attributes);
    return true;
}
