/* struct epc, a decoded EPC; and how its GS1 elements map to the parts of its URI (TDS 7). */
#ifndef EPC_IDENTITY_H
#define EPC_IDENTITY_H

#include "config/config.h"
#include "epc/bits.h"
#include "epc/scheme.h"
#include "gs1/data.h"
#include "gs1/digital_link.h"

enum {
    IDENTITY_PART_SIZE = 36
};

/* The parts between the dots of an EPC URI, unescaped. The family says how many there are. */
struct epc_parts {
    char items[SCHEME_PARTS_MAX][IDENTITY_PART_SIZE];
};

/* A decoded EPC. It holds no allocated memory, so it may be copied. */
struct epc {
    const struct epc_family *family;
    const struct epc_scheme *scheme; /* the binary coding, such as SGTIN-96; NULL if not known */
    int filter;
    unsigned control;     /* the PC word's UMI and attribute bits, if the input gave them */
    size_t prefix_length; /* the number of digits in the GS1 Company Prefix; 0 if unknown */
    char hostname[LINK_HOST_SIZE];
    struct bits source;     /* the bits that were decoded, unpadded; empty for other input */
    struct epc_parts parts; /* the URI's parts; only for a family with no GS1 key, such as GID */
    struct gs1_data data;   /* the GS1 elements; only for a family with a GS1 key */
};

/* Resets the struct to an empty EPC of that scheme, which may be NULL. */
void identity_start(struct epc *epc, const struct epc_scheme *scheme);

/* Returns the EPC family for the GS1 key in `data`, or NULL if a tag can hold none of its keys. Of
 * several keys, an SSCC is preferred, and then a GTIN. */
const struct epc_family *identity_family(const struct gs1_data *data);

/* Returns the default EPC filter value: 2 (case) for a GTIN, 6 (unit load) for an SSCC, else 0. */
int identity_default_filter(const struct epc_family *family);

/* Checks that the EPC has its key and serial, and that any GTIN is one that TDS 7.3 allows. */
bool identity_check(const struct epc *epc, const char *field, struct errors *errors);

/* Returns where the company prefix starts in a key's value. */
const char *identity_prefix_start(const struct epc_family *family, const char *key);

/* Sets *length to the digits in a key's company prefix. On entry it is the request's value, or 0. A
 * prefix in the config also gives it, and a GTIN-8 always has 8 (TDS 7.3.2). Returns false if
 * request and config disagree, or if `required` is set and the length stays unknown. */
bool identity_find_prefix(const struct epc_family *family, const struct gs1_element *key,
                          const struct config *config, bool required, size_t *length,
                          struct errors *errors);

/* Splits an EPC into the parts of its URI. With a GS1 key, epc->prefix_length must be known. */
bool identity_to_parts(const struct epc *epc, struct epc_parts *parts, const char *field,
                       struct errors *errors);

/* Fills in an EPC from the parts of its URI. epc->family must be set already. */
bool identity_from_parts(struct epc *epc, const struct epc_parts *parts, const char *field,
                         struct errors *errors);

#endif
