#include "epc/scheme.h"

#include <ctype.h>

#include "base/mem.h"
#include "base/text.h"

/* clang-format off */
enum { SGTIN, SSCC, SGLN, GRAI, GIAI, GSRN, GSRNP, GDTI, CPI, SGCN, ITIP, GID, USDOD, ADI };
/* clang-format on */

static const struct epc_family families[] = {
    [SGTIN] = {"sgtin", 3, "01", "21", 14, LEAD_MOVED, TAIL_NONE, false, false},
    [SSCC] = {"sscc", 2, "00", NULL, 18, LEAD_MOVED, TAIL_NONE, false, false},
    [SGLN] = {"sgln", 3, "414", "254", 13, LEAD_NONE, TAIL_NONE, true, false},
    [GRAI] = {"grai", 3, "8003", NULL, 14, LEAD_DROPPED, TAIL_SERIAL, false, false},
    [GIAI] = {"giai", 2, "8004", NULL, 0, LEAD_NONE, TAIL_NONE, false, false},
    [GSRN] = {"gsrn", 2, "8018", NULL, 18, LEAD_NONE, TAIL_NONE, false, false},
    [GSRNP] = {"gsrnp", 2, "8017", NULL, 18, LEAD_NONE, TAIL_NONE, false, false},
    [GDTI] = {"gdti", 3, "253", NULL, 13, LEAD_NONE, TAIL_SERIAL, false, false},
    [CPI] = {"cpi", 3, "8010", "8011", 0, LEAD_NONE, TAIL_NONE, false, false},
    [SGCN] = {"sgcn", 3, "255", NULL, 13, LEAD_NONE, TAIL_SERIAL, false, false},
    [ITIP] = {"itip", 5, "8006", "21", 14, LEAD_MOVED, TAIL_PIECE, false, false},
    [GID] = {"gid", 3, NULL, NULL, 0, LEAD_NONE, TAIL_NONE, false, false},
    [USDOD] = {"usdod", 2, NULL, NULL, 0, LEAD_NONE, TAIL_NONE, false, false},
    [ADI] = {"adi", 3, NULL, NULL, 0, LEAD_NONE, TAIL_NONE, false, false},
    /* The families below have a URI but no binary coding. */
    {"upui", 3, "01", "235", 14, LEAD_MOVED, TAIL_NONE, false, false},
    {"pgln", 2, "417", NULL, 13, LEAD_NONE, TAIL_NONE, false, false},
    {"gsin", 2, "402", NULL, 17, LEAD_NONE, TAIL_NONE, false, false},
    {"ginc", 2, "401", NULL, 0, LEAD_NONE, TAIL_NONE, false, false},
    {"lgtin", 3, "01", "10", 14, LEAD_MOVED, TAIL_NONE, false, true},
    {"bic", 1, NULL, NULL, 0, LEAD_NONE, TAIL_NONE, false, false},
    {"imovn", 1, NULL, NULL, 0, LEAD_NONE, TAIL_NONE, false, false},
};

/* The coding tables of TDS 14.6, one scheme to a line. A family's default scheme comes first. */
/* clang-format off */
#define PREFIX {CODING_PREFIX, 0, 0, "company prefix"}
#define PADDED(bits, size, name) {CODING_PADDED, bits, size, name}
#define INTEGER(bits, size, name) {CODING_INTEGER, bits, size, name}
#define DIGITS(bits, size, name) {CODING_DIGITS, bits, size, name}
#define STRING(bits, size, name) {CODING_STRING, bits, size, name}
#define RESERVED(bits) {CODING_RESERVED, bits, 0, "reserved field"}
#define PLUS(name, header, family, flags) {name, header, &families[family], 3, SCHEME_PLUS | (flags), {{0}}}

const struct epc_scheme scheme_table[] = {
    {"sgtin-198", 0x36, &families[SGTIN], 3, 0, {PREFIX, PADDED(44, 13, "item reference"), STRING(140, 20, "serial")}},
    {"sgtin-96", 0x30, &families[SGTIN], 3, 0, {PREFIX, PADDED(44, 13, "item reference"), INTEGER(38, 0, "serial")}},
    {"sscc-96", 0x31, &families[SSCC], 3, 0, {PREFIX, PADDED(58, 17, "serial reference"), RESERVED(24)}},
    {"sgln-195", 0x39, &families[SGLN], 3, 0, {PREFIX, PADDED(41, 12, "location reference"), STRING(140, 20, "extension")}},
    {"sgln-96", 0x32, &families[SGLN], 3, 0, {PREFIX, PADDED(41, 12, "location reference"), INTEGER(41, 0, "extension")}},
    {"grai-170", 0x37, &families[GRAI], 3, 0, {PREFIX, PADDED(44, 12, "asset type"), STRING(112, 16, "serial")}},
    {"grai-96", 0x33, &families[GRAI], 3, 0, {PREFIX, PADDED(44, 12, "asset type"), INTEGER(38, 0, "serial")}},
    {"giai-202", 0x38, &families[GIAI], 3, 0, {PREFIX, STRING(188, 30, "asset reference")}},
    {"giai-96", 0x34, &families[GIAI], 3, 0, {PREFIX, INTEGER(82, 25, "asset reference")}},
    {"gsrn-96", 0x2D, &families[GSRN], 3, 0, {PREFIX, PADDED(58, 17, "service reference"), RESERVED(24)}},
    {"gsrnp-96", 0x2E, &families[GSRNP], 3, 0, {PREFIX, PADDED(58, 17, "service reference"), RESERVED(24)}},
    {"gdti-174", 0x3E, &families[GDTI], 3, 0, {PREFIX, PADDED(41, 12, "document type"), STRING(119, 17, "serial")}},
    {"gdti-96", 0x2C, &families[GDTI], 3, 0, {PREFIX, PADDED(41, 12, "document type"), INTEGER(41, 0, "serial")}},
    {"gdti-113", 0x3A, &families[GDTI], 3, 0, {PREFIX, PADDED(41, 12, "document type"), DIGITS(58, 17, "serial")}},
    {"cpi-var", 0x3D, &families[CPI], 3, 0, {PREFIX, {CODING_PART, 0, 30, "part reference"}, INTEGER(40, 12, "serial")}},
    {"cpi-96", 0x3C, &families[CPI], 3, 0, {PREFIX, INTEGER(51, 15, "part reference"), INTEGER(31, 0, "serial")}},
    {"sgcn-96", 0x3F, &families[SGCN], 3, 0, {PREFIX, PADDED(41, 12, "coupon reference"), DIGITS(41, 12, "serial")}},
    {"itip-212", 0x41, &families[ITIP], 3, 0, {PREFIX, PADDED(44, 13, "item reference"), PADDED(7, 2, "piece"), PADDED(7, 2, "total"), STRING(140, 20, "serial")}},
    {"itip-110", 0x40, &families[ITIP], 3, 0, {PREFIX, PADDED(44, 13, "item reference"), PADDED(7, 2, "piece"), PADDED(7, 2, "total"), INTEGER(38, 0, "serial")}},
    {"gid-96", 0x35, &families[GID], 0, 0, {INTEGER(28, 0, "manager number"), INTEGER(24, 0, "object class"), INTEGER(36, 0, "serial")}},
    {"usdod-96", 0x2F, &families[USDOD], 4, 0, {{CODING_CAGE_8, 48, 6, "CAGE code"}, INTEGER(36, 0, "serial")}},
    {"adi-var", 0x3B, &families[ADI], 6, 0, {{CODING_CAGE_6, 36, 6, "CAGE code"}, {CODING_ADI_PART, 0, 32, "part number"}, {CODING_ADI_SERIAL, 0, 30, "serial"}}},
    PLUS("sgtin+", 0xF7, SGTIN, 0),
    PLUS("dsgtin+", 0xFB, SGTIN, SCHEME_DATED),
    PLUS("sgtin++", 0xFD, SGTIN, SCHEME_HOSTED),
    PLUS("dsgtin++", 0xFC, SGTIN, SCHEME_DATED | SCHEME_HOSTED),
    PLUS("sscc+", 0xF9, SSCC, 0),
    PLUS("sscc++", 0xEF, SSCC, SCHEME_HOSTED),
    PLUS("sgln+", 0xF2, SGLN, 0),
    PLUS("sgln++", 0xE9, SGLN, SCHEME_HOSTED),
    PLUS("grai+", 0xF1, GRAI, 0),
    PLUS("grai++", 0xEB, GRAI, SCHEME_HOSTED),
    PLUS("giai+", 0xFA, GIAI, 0),
    PLUS("giai++", 0xEE, GIAI, SCHEME_HOSTED),
    PLUS("gsrn+", 0xF4, GSRN, 0),
    PLUS("gsrn++", 0xE7, GSRN, SCHEME_HOSTED),
    PLUS("gsrnp+", 0xF5, GSRNP, 0),
    PLUS("gsrnp++", 0xE8, GSRNP, SCHEME_HOSTED),
    PLUS("gdti+", 0xF6, GDTI, 0),
    PLUS("gdti++", 0xEA, GDTI, SCHEME_HOSTED),
    PLUS("cpi+", 0xF0, CPI, 0),
    PLUS("cpi++", 0xE6, CPI, SCHEME_HOSTED),
    PLUS("sgcn+", 0xF8, SGCN, 0),
    PLUS("sgcn++", 0xEC, SGCN, SCHEME_HOSTED),
    PLUS("itip+", 0xF3, ITIP, 0),
    PLUS("itip++", 0xED, ITIP, SCHEME_HOSTED),
};
/* clang-format on */

const size_t scheme_table_count = COUNT(scheme_table);

static bool is_spelling_of(const char *typed, const char *name)
{
    for (;; typed++, name++) {
        typed += *typed == '-' || *typed == '_' || *typed == ' ';
        name += *name == '-';
        if (tolower((unsigned char)*typed) != *name)
            return false;
        if (!*name)
            return true;
    }
}

const struct epc_scheme *scheme_by_name(const char *name)
{
    for (size_t i = 0; i < COUNT(scheme_table); i++)
        if (is_spelling_of(name, scheme_table[i].name))
            return &scheme_table[i];
    return NULL;
}

const struct epc_scheme *scheme_by_header(unsigned header)
{
    for (size_t i = 0; i < COUNT(scheme_table); i++)
        if (scheme_table[i].header == header)
            return &scheme_table[i];
    return NULL;
}

const struct epc_family *scheme_family_by_name(const char *name)
{
    for (size_t i = 0; i < COUNT(families); i++)
        if (is_spelling_of(name, families[i].name))
            return &families[i];
    return NULL;
}

const struct epc_scheme *scheme_default(const struct epc_family *family)
{
    for (size_t i = 0; i < COUNT(scheme_table); i++)
        if (scheme_table[i].family == family)
            return &scheme_table[i];
    return NULL;
}

const char *scheme_nearest(const char *name)
{
    struct text_nearest nearest = {.typed = name};
    for (size_t i = 0; i < COUNT(scheme_table); i++)
        text_nearest_offer(&nearest, scheme_table[i].name);
    return nearest.name;
}
