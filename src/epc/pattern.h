/* URIs that stand for sets of EPCs: urn:epc:pat: (TDS 13) and urn:epc:idpat: (TDS 8). */
#ifndef EPC_PATTERN_H
#define EPC_PATTERN_H

#include "epc/epc.h"

struct pattern_part {
    enum {
        PATTERN_ANY,
        PATTERN_RANGE,
        PATTERN_EXACT
    } kind;
    char text[IDENTITY_PART_SIZE]; /* the part as written in the URI, with %XX decoded; "" for * */
    int64_t low;
    int64_t high;
};

struct pattern {
    const struct epc_family *family;
    const struct epc_scheme *scheme; /* NULL for a urn:epc:idpat: pattern */
    struct pattern_part filter;
    struct pattern_part parts[SCHEME_PARTS_MAX];
};

bool pattern_is_uri(const char *text);
bool pattern_parse(const char *uri, struct pattern *pattern, const char *field,
                   struct errors *errors);
bool pattern_matches(const struct pattern *pattern, const struct epc *epc);

/* Appends the urn:epc:pat: URI of this EPC with * for its filter and its last part (the serial).
 * Returns false, with nothing written, if the EPC has no urn:epc:tag: form. */
bool pattern_write(const struct epc *epc, struct buf *out);

#endif
