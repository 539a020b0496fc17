#include "epc/convert_to_scheme.h"

#include "base/mem.h"
#include "base/text.h"
#include "epc/attribute_serial.h"
#include "epc/scan_or_tag_reading.h"

/* Packs the date, weight, lot and Sequence (90) into an attribute serial, and adds that as (21). */
static bool pack_attributes(const struct gs1_data *from, struct gs1_data *to, struct errors *errors)
{
    const struct gs1_element *packed[] = {gs1_main_date(from), gs1_net_weight(from),
                                          gs1_find(from, "10")};
    struct attributes attributes = {0};
    TEXT_SET(attributes.sequence, gs1_value(from, "90"));
    bool valid = attribute_check_sequence(attributes.sequence, "input", errors);
    for (size_t i = 0; i < sizeof packed / sizeof(void *); i++)
        valid &= !packed[i] || attribute_set(&attributes, packed[i], errors);
    char serial[ATTRIBUTE_SERIAL_SIZE];
    return valid && attribute_encode(&attributes, serial, "input", errors) &&
           gs1_add(to, "21", serial, "input", errors);
}

static bool is_plus(const struct epc *epc)
{
    return epc->scheme && epc->scheme->flags & SCHEME_PLUS;
}

/* Copies the GS1 key and serial into the EPC `to`. The other elements are copied too for a scheme
 * such as SGTIN+; otherwise each gets a warning, unless an SGTIN-198's serial holds it. */
static bool take_elements(const struct gs1_data *from, struct epc *to, struct errors *errors,
                          struct errors *warnings)
{
    const char *identity[] = {to->family->key, to->family->serial};
    for (size_t i = 0; i < 2; i++)
        if (identity[i] && gs1_find(from, identity[i]))
            gs1_append(&to->data, gs1_find(from, identity[i]));
    struct gs1_data packed = {0};
    const char *name = to->scheme ? to->scheme->name : to->family->name;
    if (!strcmp(name, "sgtin-198")) {
        struct attributes attributes;
        if (!gs1_find(from, "21") && gs1_find(from, "90") &&
            !pack_attributes(from, &to->data, errors))
            return false;
        if (attribute_decode(gs1_value(&to->data, "21"), &attributes))
            attribute_to_data(&attributes, &packed);
    }
    for (const struct gs1_element *element = from->items; element < from->items + from->count;
         element++) {
        if (gs1_find(&to->data, element->code) ||
            !strcmp(gs1_value(&packed, element->code), element->value))
            continue;
        if (is_plus(to))
            gs1_append(&to->data, element);
        else
            errors_add(warnings, "input", "not_in_tag",
                       "(%s)%s has no place in this %s, so the EPC leaves it out", element->code,
                       element->value, name);
    }
    return true;
}

static bool find_prefix(const struct epc *from, const struct convert_options *options,
                        const struct config *config, struct epc *to, struct errors *errors)
{
    /* A company prefix length that came from a tag or URI is not checked against the config. */
    to->prefix_length =
        options->prefix_length ? (size_t)options->prefix_length : from->prefix_length;
    return from->prefix_length || identity_find_prefix(to->family, &to->data.items[0], config,
                                                       !is_plus(to), &to->prefix_length, errors);
}

static bool encode_as(const struct epc_scheme *scheme, const struct epc *from,
                      const struct convert_options *options, const struct config *config,
                      struct epc *to, struct bits *bits, struct errors *errors,
                      struct errors *warnings)
{
    identity_start(to, scheme);
    bool has_filter = from->scheme && from->family == to->family;
    to->filter = options->filter >= 0 ? options->filter
                 : has_filter         ? from->filter
                                      : identity_default_filter(to->family);
    if (scheme->flags & SCHEME_HOSTED)
        TEXT_SET(to->hostname, options->hostname[0] ? options->hostname : from->hostname);
    if (scheme->flags & SCHEME_HOSTED && !to->hostname[0])
        return errors_refuse(errors, "hostname", "required",
                             "%s carries a host name; give one, such as id.example.com",
                             scheme->name);
    to->parts = from->parts;
    to->control = from->control;
    if (!to->family->key && from->family != to->family)
        return errors_refuse(errors, "scheme", "wrong_scheme",
                             "%s is made from a URI that starts with urn:epc:id:%s:", scheme->name,
                             to->family->name);
    if (to->family->key &&
        !(take_elements(&from->data, to, errors, warnings) && identity_check(to, "input", errors) &&
          find_prefix(from, options, config, to, errors)))
        return false;
    /* If no option changes the EPC, reuse the input's bits: encoding again might give others. */
    bool is_unchanged = from->source.length && !options->scheme && to->filter == from->filter &&
                        !strcmp(to->hostname, from->hostname) &&
                        (!from->prefix_length || from->prefix_length == to->prefix_length);
    *bits = from->source;
    return is_unchanged || epc_encode(to, bits, "input", errors);
}

static bool name_as(const struct epc_family *family, const struct epc *from,
                    const struct convert_options *options, const struct config *config,
                    struct epc *to, struct errors *errors, struct errors *warnings)
{
    struct epc_parts unused;
    identity_start(to, NULL);
    to->family = family;
    return take_elements(&from->data, to, errors, warnings) &&
           identity_check(to, "input", errors) && find_prefix(from, options, config, to, errors) &&
           identity_to_parts(to, &unused, "input", errors);
}

/* Returns a family that has a URI but no tag coding, such as UPUI, and whose AIs `from` has; or
 * NULL. A GTIN with a lot counts as an LGTIN only if it was read from an LGTIN's URI. */
static const struct epc_family *find_uri_family(const struct epc *from)
{
    static const char *const names[] = {"upui", "lgtin", "pgln", "gsin", "ginc"};
    for (size_t i = 0; !from->family && i < COUNT(names); i++) {
        const struct epc_family *family = scheme_family_by_name(names[i]);
        if (gs1_find(&from->data, family->key) &&
            (!family->serial || gs1_find(&from->data, family->serial)) &&
            (!family->is_class || from->prefix_length))
            return family;
    }
    return NULL;
}

bool convert_epc(const struct epc *from, const struct convert_options *options,
                 const struct config *config, struct epc *to, struct bits *bits,
                 struct errors *errors, struct errors *warnings)
{
    *bits = (struct bits){0};
    if (options->family) {
        /* The lot that an LGTIN needs may be packed in an attribute serial. */
        struct epc unpacked = *from;
        reading_unpack(from, &unpacked.data);
        return name_as(options->family, &unpacked, options, config, to, errors, NULL);
    }
    const struct epc_scheme *scheme = options->scheme ? options->scheme : from->scheme;
    if (scheme)
        return encode_as(scheme, from, options, config, to, bits, errors, warnings);
    scheme = scheme_default(from->family);
    if (scheme && encode_as(scheme, from, options, config, to, bits, warnings, warnings)) {
        errors_add(warnings, "scheme", "scheme_assumed",
                   "the input does not say how a tag codes it, so this is %s with filter %d; "
                   "give scheme and filter for another",
                   scheme->name, to->filter);
        return true;
    }
    *bits = (struct bits){0};
    const struct epc_family *family = find_uri_family(from);
    if (family && name_as(family, from, options, config, to, warnings, warnings))
        return true;
    *to = *from;
    if (from->family && from->family->key && !from->prefix_length)
        to->family = NULL;
    return true;
}
