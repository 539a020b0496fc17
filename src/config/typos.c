#include "config/typos.h"

#include <fnmatch.h>

#include "base/address.h"
#include "base/mem.h"
#include "base/text.h"

/* Printers show their address as 192.168.001.010, where the C library reads 010 as 8. */
static bool has_octal(const char *value)
{
    const char *at = address_skip_scheme(value);
    bool found = false;
    for (int part = 0; part < 4; part++) {
        size_t digits = strspn(at, TEXT_DIGITS);
        if (!digits || digits > 3 || (part < 3 ? at[digits] != '.' : !strchr(":", at[digits])))
            return false;
        found |= at[0] == '0' && text_digits_value(at, digits) >= 8;
        at += digits + 1;
    }
    return found;
}

static const struct {
    const char *patterns[6];          /* for fnmatch(), in any letter case */
    bool (*check)(const char *value); /* in place of patterns */
    bool in_quotes_too;
    const char *cause;
} slips[] = {
    {{"=*", "*[ \t]=*", "*=[ \t]*"}, .cause = "has a second =; give each setting its own line"},
    {{"*[[]site]*", "*[[]http]*", "*[[]printer *"},
     .cause = "has a section behind it; give each its own line"},
    {{"*\\\\"}, .cause = "ends in \\, but a value cannot go on in the next line"},
    {{"[\"'`]*", "\u201C*", "\u201E*", "\u2018*", "*\""},
     .cause = "has stray quotes; one pair of \" may enclose the whole value, and a comment starts "
              "even between them"},
    {{"[#;]*", "*[#;]", "*[#;][ \t]*", "*[ \t]/[/*]*"},
     .cause = "seems to end in a comment; a comment starts with a space and then # or ;"},
    {.check = text_has_invisible, .cause = "has an invisible character in it; type it again"},
    {{"[~$]*"},
     .in_quotes_too = true,
     .cause = "starts with ~ or $, which is not expanded; write it out"},
    {.check = has_octal,
     .in_quotes_too = true,
     .cause = "has leading zeros, which make a number octal; leave them out"},
};

static bool matches_any(const char *const *patterns, const char *value)
{
    while (*patterns && fnmatch(*patterns, value, FNM_CASEFOLD) != 0)
        patterns++;
    return *patterns;
}

const char *typos_find(const char *value, bool quoted)
{
    for (size_t i = 0; i < COUNT(slips); i++)
        if ((!quoted || slips[i].in_quotes_too) &&
            (slips[i].check ? slips[i].check(value) : matches_any(slips[i].patterns, value)))
            return slips[i].cause;
    return NULL;
}
