#include "job/claims.h"

#include "base/mem.h"
#include "epc/attribute_serial.h"

/* The EPC families that name one physical thing, each with the AI that makes it unique. The key of
 * a place, person, document or shipment may be on any number of labels; and so may a GRAI, since a
 * returnable crate is labelled again for other goods. */
static const struct {
    const char *family;
    const char *code;
} things[] = {
    {"sgtin", "21"}, {"sscc", "00"},   {"upui", "235"},
    {"itip", "21"},  {"giai", "8004"}, {"cpi", "8011"},
};
_Static_assert(COUNT(things) < CLAIMS_MAX, "a list also has room for the tag's identity");

char *claims_write_key(const struct epc *epc, char out[CLAIMS_TEXT_SIZE])
{
    const char *code = epc->family->key;
    return stpcpy(stpcpy(stpcpy(out, code), gs1_value(&epc->data, code)), " ");
}

void claims_write_serial(const char *serial, char *out)
{
    struct attributes attributes;
    if (!attribute_decode(serial, &attributes)) {
        stpcpy(out, serial);
        return;
    }
    attributes.weight[0] = '\0';
    attribute_encode(&attributes, out, "", NULL);
}

void claims_write(const struct epc *epc, char out[CLAIMS_TEXT_SIZE])
{
    char *end = claims_write_key(epc, out);
    const char *code = epc->family->serial ? epc->family->serial : "";
    const char *serial = *code ? gs1_value(&epc->data, code) : "";
    /* A UPUI (GTIN and AI 235) is marked, so that it differs from an SGTIN of the same serial. */
    if (!strcmp(code, "235"))
        stpcpy(stpcpy(end, "235 "), serial);
    else if (!strcmp(epc->family->key, "01"))
        claims_write_serial(serial, end);
    else
        stpcpy(end, serial);
}

void claims_find(const struct gs1_data *data, const struct epc_family *except,
                 struct claims *claims)
{
    claims->count = 0;
    for (size_t i = 0; i < COUNT(things); i++) {
        const struct gs1_element *element = gs1_find(data, things[i].code);
        const struct epc_family *family = element ? scheme_family_by_name(things[i].family) : NULL;
        if (!family || family == except || !gs1_find(data, family->key))
            continue;
        struct epc epc = {.family = family, .data = *data};
        struct claim *claim = &claims->items[claims->count++];
        claim->field = element->field;
        claims_write(&epc, claim->text);
    }
}
