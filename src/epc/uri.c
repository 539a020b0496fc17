#include "epc/uri.h"

#include <stdlib.h>
#include <strings.h>

#include "base/mem.h"
#include "base/text.h"
#include "epc/bits.h"

enum {
    OWNER_LETTERS = 3,
    CONTAINER_LENGTH = 11,
    VESSEL_LENGTH = 7,
};

/* Returns a shipping container code's check digit (ISO 6346). Letters have values from 10 up,
 * skipping multiples of 11, and each position has twice the weight of the one before. */
static char container_check_digit(const char *code)
{
    int sum = 0;
    for (int i = 0; i < CONTAINER_LENGTH - 1; i++)
        sum += text_index(TEXT_DIGITS "A BCDEFGHIJK LMNOPQRSTU VWXYZ", code[i]) << i;
    return TEXT_DIGITS[sum % 11 % 10];
}

static char vessel_check_digit(const char *number)
{
    int sum = 0;
    for (int i = 0; i < VESSEL_LENGTH - 1; i++)
        sum += (number[i] - '0') * (VESSEL_LENGTH - i);
    return TEXT_DIGITS[sum % 10];
}

static bool is_container_code(const char *code)
{
    return strlen(code) == CONTAINER_LENGTH &&
           strspn(code, "ABCDEFGHJKLMNPQRSTUVWXYZ") >= OWNER_LETTERS &&
           strchr("JUZ", code[OWNER_LETTERS]) && text_is_digits(code + OWNER_LETTERS + 1);
}

/* Validates a shipping container's code (BIC, TDS 6.3.19) or a ship's number (IMOVN, 6.3.20). */
static bool check_maritime(const struct epc *epc, const char *field, struct errors *errors)
{
    const char *text = epc->parts.items[0];
    bool is_container = !strcmp(epc->family->name, "bic");
    if (is_container && !is_container_code(text))
        return errors_refuse(errors, field, "bad_syntax",
                             "a BIC is three capitals other than I and O, then J, U or Z, and 7 "
                             "digits; \"%s\" is not",
                             text);
    if (!is_container && (strlen(text) != VESSEL_LENGTH || !text_is_digits(text)))
        return errors_refuse(errors, field, "bad_syntax",
                             "an IMO vessel number is 7 digits; \"%s\" is not", text);
    char expected = (is_container ? container_check_digit : vessel_check_digit)(text);
    return text[strlen(text) - 1] == expected ||
           errors_refuse(errors, field, "check_digit",
                         "\"%s\" should end in the check digit %c, so a character is wrong", text,
                         expected);
}

static const char escaped[] = "\"#%&/<>?";

void uri_write_part(const char *part, struct buf *out)
{
    for (; *part; part++) {
        if (strchr(escaped, *part))
            buf_add_escape(out, '%', (unsigned char)*part);
        else
            buf_add_char(out, *part);
    }
}

/* Appends the [att=...] and [umi=1] control fields of a tag URI or a raw URI (TDS 15.2.4). */
static void write_control_fields(unsigned control, struct buf *out)
{
    if (control & EPC_PC_ATTRIBUTES)
        buf_printf(out, "[att=x%02X]", control & EPC_PC_ATTRIBUTES);
    if (control & EPC_PC_UMI)
        buf_add_text(out, "[umi=1]");
    if (control)
        buf_add_char(out, ':');
}

static bool write_uri(const struct epc *epc, bool as_tag, struct buf *out)
{
    struct epc_parts parts;
    if (!identity_to_parts(epc, &parts, "", NULL))
        return false;
    buf_add_text(out, as_tag                  ? "urn:epc:tag:"
                      : epc->family->is_class ? "urn:epc:class:"
                                              : "urn:epc:id:");
    write_control_fields(as_tag ? epc->control : 0, out);
    buf_printf(out, "%s:", as_tag ? epc->scheme->name : epc->family->name);
    if (as_tag && epc->scheme->filter_bits)
        buf_printf(out, "%d.", epc->filter);
    for (size_t i = 0; i < epc->family->parts; i++) {
        buf_add_text(out, i ? "." : "");
        uri_write_part(parts.items[i], out);
    }
    return true;
}

bool uri_write_identity(const struct epc *epc, struct buf *out)
{
    return write_uri(epc, false, out);
}

bool uri_write_tag(const struct epc *epc, struct buf *out)
{
    return epc->scheme && !(epc->scheme->flags & SCHEME_PLUS) && write_uri(epc, true, out);
}

void uri_write_raw(const struct bits *bits, unsigned control, struct buf *out)
{
    char hex[BITS_HEX_SIZE];
    bits_to_hex(bits, hex);
    buf_add_text(out, "urn:epc:raw:");
    write_control_fields(control, out);
    buf_printf(out, "%zu.x%s", 16 * bits_words(bits), hex);
}

bool uri_split(char *text, char **parts, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (!text)
            return false;
        parts[i] = i + 1 < count ? strsep(&text, ".") : text;
    }
    return true;
}

struct reader {
    struct epc *epc;
    const char *field;
    struct errors *errors;
    struct errors *warnings;
};

static bool refuse(const struct reader *reader, const char *cause, const char *text)
{
    return errors_refuse(reader->errors, reader->field, "bad_syntax", "%s: \"%.80s\"", cause, text);
}

static bool parse_parts(const struct reader *reader, char *body)
{
    const struct epc_family *family = reader->epc->family;
    char *texts[SCHEME_PARTS_MAX] = {0};
    if (!uri_split(body, texts, family->parts))
        return errors_refuse(reader->errors, reader->field, "bad_syntax",
                             "the %s URI needs %zu parts between dots", family->name,
                             family->parts);
    struct epc_parts parts = {0};
    for (size_t i = 0; i < family->parts; i++) {
        struct buf part = {0};
        bool valid =
            text_unescape(texts[i], strlen(texts[i]), &part) && TEXT_SET(parts.items[i], part.data);
        buf_free(&part);
        if (!valid)
            return refuse(reader, "a part of the URI is too long or has a broken %XX", texts[i]);
    }
    return identity_from_parts(reader->epc, &parts, reader->field, reader->errors);
}

static bool parse_name(const struct reader *reader, char *body, bool is_class)
{
    const char *name = strsep(&body, ":");
    struct epc *epc = reader->epc;
    epc->family = scheme_family_by_name(name);
    if (!epc->family || !body)
        return refuse(reader, "this kind of EPC URI is not known", name);
    if (epc->family->is_class != is_class)
        return refuse(reader,
                      is_class ? "a URI of this kind starts with urn:epc:id"
                               : "a URI of this kind starts with urn:epc:class",
                      name);
    if (!parse_parts(reader, body) || !identity_check(epc, reader->field, reader->errors))
        return false;
    if (epc->family->key)
        return true;
    /* Without a GS1 key, validate the parts by encoding them, if the family has a scheme. */
    struct bits bits;
    epc->scheme = scheme_default(epc->family);
    return epc->scheme ? epc_encode(epc, &bits, reader->field, reader->errors)
                       : check_maritime(epc, reader->field, reader->errors);
}

/* Parses leading fields like [umi=1] into PC word bits, and moves *body past them (TDS 12.2.2). */
static bool parse_control_fields(const struct reader *reader, char **body, unsigned *control)
{
    static const struct {
        const char *start;
        const char *digits;
        size_t count;
        unsigned unit; /* the value's multiplier in the PC word; 0 drops the value */
    } fields[] = {
        {"[att=x", TEXT_DIGITS "ABCDEFabcdef", 2, 1},
        {"[umi=", "01", 1, EPC_PC_UMI},
        {"[xpc=x", TEXT_DIGITS "ABCDEFabcdef", 4, 0},
    };
    *control = 0;
    if (**body != '[')
        return true;
    for (size_t i = 0; i < COUNT(fields); i++) {
        if (!text_starts_any_case(*body, fields[i].start))
            continue;
        char *value = *body + strlen(fields[i].start);
        if (strspn(value, fields[i].digits) != fields[i].count || value[fields[i].count] != ']')
            break;
        *control |= fields[i].unit * (unsigned)strtoul(value, NULL, 16);
        *body = value + fields[i].count + 1;
    }
    if (**body != ':')
        return refuse(reader, "control fields are [att=xNN][umi=B][xpc=xNNNN]: in that order",
                      *body);
    (*body)++;
    return true;
}

static bool parse_tag(const struct reader *reader, char *body)
{
    unsigned control;
    if (!parse_control_fields(reader, &body, &control))
        return false;
    const char *name = strsep(&body, ":");
    const struct epc_scheme *scheme = scheme_by_name(name);
    if (!scheme || scheme->flags & SCHEME_PLUS || !body)
        return refuse(reader, "no scheme of this name has a tag URI", name);
    identity_start(reader->epc, scheme);
    int64_t filter = 0;
    const char *filter_text = scheme->filter_bits ? strsep(&body, ".") : "0";
    if (!text_to_integer(filter_text, 0, 63, &filter))
        return refuse(reader, "a tag URI starts with its filter value", filter_text);
    reader->epc->filter = (int)filter;
    reader->epc->control = control;
    struct bits bits;
    return parse_parts(reader, body) &&
           epc_encode(reader->epc, &bits, reader->field, reader->errors);
}

/* Converts the value of a urn:epc:raw: URI in its older, decimal form to `length` bits. */
static bool decimal_to_bits(const char *digits, size_t length, struct bits *bits)
{
    *bits = (struct bits){.length = (uint16_t)length};
    if (!text_is_digits(digits) || length % 8)
        return false;
    size_t count = strlen(digits);
    uint8_t *values = mem_alloc(count);
    for (size_t i = 0; i < count; i++)
        values[i] = (uint8_t)(digits[i] - '0');
    bool fits = bits_convert_base(values, count, 10, bits->bytes, length / 8, 256);
    free(values);
    return fits;
}

static bool parse_raw(const struct reader *reader, char *body)
{
    unsigned control;
    if (!parse_control_fields(reader, &body, &control))
        return false;
    int64_t length;
    const char *length_text = strsep(&body, ".");
    if (!text_to_integer(length_text, 1, BITS_MAX, &length) || !body)
        return refuse(reader, "a raw URI starts with its length, 1 to 496 bits", length_text);
    if (strchr(body, '.'))
        return refuse(reader, "this tag has an AFI, so it holds an ISO identifier and no EPC",
                      body);
    struct bits bits;
    bool read = body[0] == 'x' ? bits_from_hex(body + 1, &bits, "", NULL)
                               : decimal_to_bits(body, (size_t)length, &bits);
    if (!read || bits.length != length)
        return refuse(reader, "the value of the raw URI is not as many bits as it says", body);
    read = epc_decode_loosely(&bits, reader->epc, reader->field, reader->errors, reader->warnings);
    reader->epc->control = control;
    return read;
}

bool uri_parse(const char *uri, struct epc *epc, const char *field, struct errors *errors,
               struct errors *warnings)
{
    const struct reader reader = {epc, field, errors, warnings};
    identity_start(epc, NULL);
    char *copy = mem_copy_string(uri);
    char *body = text_starts_any_case(copy, "urn:epc:") ? copy + strlen("urn:epc:") : NULL;
    const char *form = body ? strsep(&body, ":") : "";
    bool valid;
    if (body && (!strcasecmp(form, "id") || !strcasecmp(form, "class")))
        valid = parse_name(&reader, body, !strcasecmp(form, "class"));
    else if (body && !strcasecmp(form, "tag"))
        valid = parse_tag(&reader, body);
    else if (body && !strcasecmp(form, "raw"))
        valid = parse_raw(&reader, body);
    else
        valid = refuse(&reader, "an EPC URI starts with urn:epc:id:, :class:, :tag: or :raw:", uri);
    free(copy);
    return valid;
}
