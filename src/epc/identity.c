#include "epc/identity.h"

#include "base/mem.h"
#include "base/text.h"
#include "gs1/ai_value.h"

void identity_start(struct epc *epc, const struct epc_scheme *scheme)
{
    *epc = (struct epc){.scheme = scheme, .family = scheme ? scheme->family : NULL};
}

const struct epc_family *identity_family(const struct gs1_data *data)
{
    static const char *const preferred[] = {"sscc", "sgtin", "itip", "grai",  "giai", "gdti",
                                            "cpi",  "sgcn",  "gsrn", "gsrnp", "sgln"};
    for (size_t i = 0; i < COUNT(preferred); i++) {
        const struct epc_family *family = scheme_family_by_name(preferred[i]);
        if (gs1_find(data, family->key))
            return family;
    }
    return NULL;
}

static bool is_trade_item(const struct epc_family *family)
{
    return family->digits == 14 && family->lead == LEAD_MOVED;
}

int identity_default_filter(const struct epc_family *family)
{
    if (family->key && !strcmp(family->key, "00"))
        return 6;
    return family->key && !strcmp(family->key, "01") ? 2 : 0;
}

const char *identity_prefix_start(const struct epc_family *family, const char *key)
{
    return key + (family->lead != LEAD_NONE && *key);
}

bool identity_find_prefix(const struct epc_family *family, const struct gs1_element *key,
                          const struct config *config, bool required, size_t *length,
                          struct errors *errors)
{
    const char *digits = identity_prefix_start(family, key->value);
    const char *known = config_prefix(config, digits);
    if (is_trade_item(family) && !strncmp(digits, "00000", 5))
        *length = 8;
    else if (known && *length && *length != strlen(known))
        return errors_refuse(errors, "company_prefix_length", "conflict",
                             "it is %zu here, but company_prefixes in the config has %s, with %zu "
                             "digits; leave it out, or correct the config",
                             *length, known, strlen(known));
    else if (known)
        *length = strlen(known);
    return *length || !required ||
           errors_refuse(errors, "company_prefix_length", "no_prefix",
                         "the tag must say how many digits of %s are the GS1 Company Prefix, and a "
                         "guess would give another EPC; add the prefix to company_prefixes under "
                         "[site] in the config, or give company_prefix_length (6 to 12)",
                         key->value);
}

static bool check_gtin_range(const struct gs1_element *key, struct errors *errors)
{
    static const struct {
        const char *first; /* `first` to `last`: the GTIN-14's leading digits, from its second on */
        const char *last;
        const char *use;
    } forbidden[] = {
        {"000000", "000000",
         "a UPC-E, to be given as its 12 digits; or else an RCN-8 for use inside one company (TDS "
         "7.3.3)"},
        {"000002", "000002", "an RCN-8 for use inside one company (TDS 7.3.3)"},
        {"0001", "0007", "a number for use inside one company (TDS 7.3.4)"},
        {"04", "04", "a number for use inside one company (TDS 7.3.4)"},
        {"02", "02", "a restricted circulation number (TDS 7.3.5)"},
        {"20", "29", "a restricted circulation number (TDS 7.3.5)"},
        {"981", "984", "a coupon code (TDS 7.3.6)"},
        {"99", "99", "a coupon code (TDS 7.3.6)"},
        {"980", "980", "a refund receipt (TDS 7.3.7)"},
        {"977", "977", "an ISSN (TDS 7.3.8.2)"},
    };
    for (size_t i = 0; i < COUNT(forbidden); i++) {
        size_t length = strlen(forbidden[i].first);
        if (strncmp(key->value + 1, forbidden[i].first, length) >= 0 &&
            strncmp(key->value + 1, forbidden[i].last, length) <= 0)
            return errors_refuse(
                errors, key->field, "restricted_gtin",
                "%.14s has the GS1 Prefix %.*s, so it is %s and may not go into a "
                "tag; use a GTIN of your own prefix, or print it with tag.scheme \"none\"",
                key->value, (int)length, key->value + 1, forbidden[i].use);
    }
    return true;
}

bool identity_check(const struct epc *epc, const char *field, struct errors *errors)
{
    const struct epc_family *family = epc->family;
    if (!family->key)
        return true;
    const char *name = epc->scheme ? epc->scheme->name : family->name;
    const struct gs1_element *key = gs1_find(&epc->data, family->key);
    if (!key)
        return errors_refuse(errors, field, "missing_ai", "%s needs (%s) %s", name, family->key,
                             ai_find(family->key)->title);
    if (family->serial && !family->serial_optional && !gs1_find(&epc->data, family->serial))
        return errors_refuse(errors, field, "missing_ai", "%s needs (%s) %s", name, family->serial,
                             ai_find(family->serial)->title);
    if (family->tail == TAIL_SERIAL && strlen(key->value) <= family->digits)
        return errors_refuse(errors, key->field, "missing_serial",
                             "%s needs a serial after the %zu digits of (%s)", name, family->digits,
                             family->key);
    return !is_trade_item(family) || check_gtin_range(key, errors);
}

static void add_part(char *part, const char *text, size_t length)
{
    size_t used = strlen(part);
    text_copy(part + used, IDENTITY_PART_SIZE - used, text, length);
}

static bool split_key(const struct epc *epc, struct epc_parts *parts, struct errors *errors)
{
    const struct epc_family *family = epc->family;
    const struct gs1_element *key = gs1_find(&epc->data, family->key);
    const char *prefix = identity_prefix_start(family, key->value);
    const char *reference = prefix + epc->prefix_length;
    if (strspn(prefix, TEXT_DIGITS) < epc->prefix_length || !*reference)
        return errors_refuse(errors, key->field, "bad_prefix",
                             "(%s) \"%s\" must start with %zu digits of company prefix and go on",
                             key->code, key->value, epc->prefix_length);
    add_part(parts->items[0], prefix, epc->prefix_length);
    if (family->lead == LEAD_MOVED)
        add_part(parts->items[1], key->value, 1);
    const char *tail = key->value + family->digits;
    add_part(parts->items[1], reference,
             family->digits ? (size_t)(tail - 1 - reference) : strlen(reference));
    if (family->tail == TAIL_SERIAL)
        add_part(parts->items[2], tail, strlen(tail));
    if (family->tail == TAIL_PIECE) {
        add_part(parts->items[2], tail, 2);
        add_part(parts->items[3], tail + 2, 2);
    }
    return true;
}

bool identity_to_parts(const struct epc *epc, struct epc_parts *parts, const char *field,
                       struct errors *errors)
{
    const struct epc_family *family = epc->family;
    *parts = family->key ? (struct epc_parts){0} : epc->parts;
    if (!family->key)
        return true;
    if (epc->prefix_length < SCHEME_PREFIX_MIN || epc->prefix_length > SCHEME_PREFIX_MAX)
        return errors_refuse(errors, field, "no_prefix", "the company prefix length is not known");
    if (!split_key(epc, parts, errors))
        return false;
    if (!family->serial)
        return true;
    const char *serial = gs1_value(&epc->data, family->serial);
    if (family->serial_optional && !strcmp(serial, "0"))
        return errors_refuse(errors, field, "bad_value",
                             "(%s)0 cannot be coded: in an %s, 0 means that there is no extension",
                             family->serial, family->name);
    TEXT_SET(parts->items[family->parts - 1], *serial ? serial : "0");
    return true;
}

static bool check_parts(const struct epc_family *family, const struct epc_parts *parts,
                        const char *field, struct errors *errors)
{
    const char *prefix = parts->items[0];
    const char *reference = parts->items[1];
    size_t length = strlen(prefix);
    if (!text_is_digits(prefix) || length < SCHEME_PREFIX_MIN || length > SCHEME_PREFIX_MAX)
        return errors_refuse(errors, field, "bad_prefix",
                             "the company prefix \"%s\" must be 6 to 12 digits", prefix);
    if (!family->digits)
        return *reference ||
               errors_refuse(errors, field, "bad_length", "nothing follows the prefix");
    size_t wanted = family->digits - 1 - (family->lead == LEAD_DROPPED) - length;
    if (strlen(reference) != wanted || strspn(reference, TEXT_DIGITS) != wanted)
        return errors_refuse(errors, field, "bad_length",
                             "after a company prefix of %zu digits come %zu digits, not \"%s\"",
                             length, wanted, reference);
    if (family->tail == TAIL_PIECE &&
        (strlen(parts->items[2]) != 2 || strlen(parts->items[3]) != 2))
        return errors_refuse(errors, field, "bad_length", "piece and total have two digits each");
    return true;
}

static void join_key(const struct epc_family *family, const struct epc_parts *parts,
                     struct buf *key)
{
    const char *reference = parts->items[1];
    if (family->lead == LEAD_MOVED)
        buf_add_char(key, *reference++);
    if (family->lead == LEAD_DROPPED)
        buf_add_char(key, '0');
    buf_add_text(key, parts->items[0]);
    buf_add_text(key, reference);
    if (family->digits)
        buf_add_char(key, text_check_digit(key->data, key->length));
    if (family->tail != TAIL_NONE)
        buf_add_text(key, parts->items[2]);
    if (family->tail == TAIL_PIECE)
        buf_add_text(key, parts->items[3]);
}

bool identity_from_parts(struct epc *epc, const struct epc_parts *parts, const char *field,
                         struct errors *errors)
{
    const struct epc_family *family = epc->family;
    if (!family->key) {
        epc->parts = *parts;
        return true;
    }
    if (!check_parts(family, parts, field, errors))
        return false;
    epc->prefix_length = strlen(parts->items[0]);
    struct buf key = {0};
    join_key(family, parts, &key);
    bool valid = gs1_add(&epc->data, family->key, key.data, field, errors);
    buf_free(&key);
    const char *serial = parts->items[family->parts - 1];
    if (family->serial && !(family->serial_optional && !strcmp(serial, "0")))
        valid &= gs1_add(&epc->data, family->serial, serial, field, errors);
    return valid;
}
