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
    const struct epc_scheme *scheme; /* NULL for a pure identity */
    int filter;
    unsigned control;     /* the PC word's UMI and attribute bits, if they were read with it */
    size_t prefix_length; /* of the GS1 Company Prefix; 0 if unknown */
    char hostname[LINK_HOST_SIZE];
    struct bits source;     /* the bits that it was decoded from, without padding; else empty */
    struct epc_parts parts; /* only for a family outside the GS1 system */
    struct gs1_data data;   /* the elements, for a family that has a GS1 key */
};

/* Resets the struct to an empty EPC of that scheme, which may be NULL. */
void identity_start(struct epc *epc, const struct epc_scheme *scheme);

/* Returns the family of the first key in the data that a tag can carry, or NULL. An SSCC goes
 * before any other key, and a GTIN before the rest. */
const struct epc_family *identity_family(const struct gs1_data *data);

/* Returns the filter value when none is asked for: case for a trade item, unit load for an SSCC. */
int identity_default_filter(const struct epc_family *family);

/* Checks that the EPC has its key and serial, and that any GTIN is one that TDS 7.3 allows. */
bool identity_check(const struct epc *epc, const char *field, struct errors *errors);

/* Returns where the company prefix starts in a key's value. */
const char *identity_prefix_start(const struct epc_family *family, const char *key);

/* Settles the length of a key's company prefix. On entry *length is what the request says, or 0;
 * the config may know it too, and a GTIN-8 always has 8 (TDS 7.3.2). Returns false if request and
 * config disagree, or if the length is required and stays unknown. */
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
