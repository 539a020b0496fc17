#include "epc/pattern.h"

#include <stdlib.h>

#include "base/mem.h"
#include "base/text.h"
#include "epc/classic_schemes.h"
#include "epc/uri.h"
#include "gs1/scanned.h"

static const char tag_start[] = "urn:epc:pat:";
static const char identity_start_text[] = "urn:epc:idpat:";

bool pattern_is_uri(const char *text)
{
    return text_starts_any_case(text, tag_start) || text_starts_any_case(text, identity_start_text);
}

static bool parse_part(char *text, struct pattern_part *part)
{
    size_t length = strlen(text);
    if (!strcmp(text, "*"))
        return true;
    if (!TEXT_SET(part->text, text))
        return false;
    if (text[0] == '[' && text[length - 1] == ']') {
        part->kind = PATTERN_RANGE;
        text[length - 1] = '\0';
        char *high = text + 1;
        const char *low = strsep(&high, "-");
        return high && text_to_integer(low, 0, INT64_MAX, &part->low) &&
               text_to_integer(high, part->low, INT64_MAX, &part->high);
    }
    part->kind = PATTERN_EXACT;
    struct buf plain = {0};
    bool valid = text_unescape(text, length, &plain) && TEXT_SET(part->text, plain.data);
    buf_free(&plain);
    return valid;
}

/* Returns why the pattern's part at that index is invalid, or NULL. */
static const char *check_part(const struct pattern *pattern, size_t index)
{
    const struct pattern_part *part = &pattern->parts[index];
    const struct pattern_part *prefix = pattern->family->key ? &pattern->parts[0] : NULL;
    const struct epc_scheme *scheme =
        pattern->scheme ? pattern->scheme : scheme_default(pattern->family);
    if (part->kind == PATTERN_ANY)
        return NULL;
    if (index && part[-1].kind == PATTERN_ANY && (!pattern->scheme || part - 1 == prefix))
        return "only * may follow this *";
    if (part->kind == PATTERN_RANGE)
        return pattern->scheme && scheme->fields[index].coding >= CODING_PADDED &&
                       scheme->fields[index].coding <= CODING_INTEGER
                   ? NULL
                   : "this part takes no range";
    size_t length =
        prefix && prefix->kind == PATTERN_EXACT ? strlen(prefix->text) : SCHEME_PREFIX_MIN;
    if (length < SCHEME_PREFIX_MIN || length > SCHEME_PREFIX_MAX)
        return "a company prefix has 6 to 12 digits";
    return !scheme || classic_takes(scheme, index, length, part->text)
               ? NULL
               : "no EPC of this kind has such a part";
}

static const char *parse_body(char *body, bool of_tags, struct pattern *pattern)
{
    const char *name = strsep(&body, ":");
    pattern->scheme = of_tags ? scheme_by_name(name) : NULL;
    pattern->family = pattern->scheme ? pattern->scheme->family
                      : of_tags       ? NULL
                                      : scheme_family_by_name(name);
    if (!pattern->family || pattern->family->is_class || !body ||
        (of_tags && pattern->scheme->flags & SCHEME_PLUS))
        return "no kind of EPC of this name has patterns";
    int64_t filter;
    if (of_tags && pattern->scheme->filter_bits &&
        (!parse_part(strsep(&body, "."), &pattern->filter) ||
         (pattern->filter.kind == PATTERN_EXACT &&
          !text_to_integer(pattern->filter.text, 0, (1 << pattern->scheme->filter_bits) - 1,
                           &filter))))
        return "the filter is a filter value, a range or *";
    char *texts[SCHEME_PARTS_MAX] = {0};
    if (!uri_split(body, texts, pattern->family->parts))
        return "a part is missing";
    const char *cause = NULL;
    for (size_t i = 0; !cause && i < pattern->family->parts; i++)
        cause = parse_part(texts[i], &pattern->parts[i]) ? check_part(pattern, i)
                                                         : "a part is a value, [LOW-HIGH] or *";
    return cause;
}

bool pattern_parse(const char *uri, struct pattern *pattern, const char *field,
                   struct errors *errors)
{
    *pattern = (struct pattern){0};
    if (!scanned_check_length(uri, field, errors))
        return false;
    const char *cause = "a pattern starts with urn:epc:pat: or urn:epc:idpat:";
    if (pattern_is_uri(uri)) {
        bool of_tags = text_starts_any_case(uri, tag_start);
        char *body = mem_copy_string(uri + strlen(of_tags ? tag_start : identity_start_text));
        cause = parse_body(body, of_tags, pattern);
        free(body);
    }
    return !cause || errors_refuse(errors, field, "bad_syntax", "\"%.100s\": %s", uri, cause);
}

static bool part_matches(const struct pattern_part *part, const char *text)
{
    int64_t number;
    if (part->kind == PATTERN_RANGE)
        return text_to_integer(text, part->low, part->high, &number);
    return part->kind == PATTERN_ANY || !strcmp(part->text, text);
}

bool pattern_matches(const struct pattern *pattern, const struct epc *epc)
{
    struct epc_parts parts;
    /* If the EPC's company prefix length is unknown, use the pattern's, or any for a *. */
    struct epc split = *epc;
    if (!split.prefix_length)
        split.prefix_length = pattern->parts[0].kind == PATTERN_EXACT
                                  ? strlen(pattern->parts[0].text)
                                  : SCHEME_PREFIX_MIN;
    if (epc->family != pattern->family || (pattern->scheme && pattern->scheme != epc->scheme) ||
        !identity_to_parts(&split, &parts, "", NULL))
        return false;
    char filter[3];
    text_put_digits(filter, epc->filter > 9 ? 2 : 1, (uint64_t)epc->filter);
    bool matches = part_matches(&pattern->filter, filter);
    for (size_t i = 0; i < pattern->family->parts; i++)
        matches &= part_matches(&pattern->parts[i], parts.items[i]);
    return matches;
}

bool pattern_write(const struct epc *epc, struct buf *out)
{
    struct epc_parts parts;
    if (!epc->scheme || epc->scheme->flags & SCHEME_PLUS ||
        !identity_to_parts(epc, &parts, "", NULL))
        return false;
    buf_printf(out, "%s%s:%s", tag_start, epc->scheme->name, epc->scheme->filter_bits ? "*." : "");
    for (size_t i = 0; i + 1 < epc->family->parts; i++) {
        uri_write_part(parts.items[i], out);
        buf_add_char(out, '.');
    }
    buf_add_char(out, '*');
    return true;
}
