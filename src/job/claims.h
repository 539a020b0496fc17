/* A claim is the text of an identity that may be on record only once, whatever its scheme: the key
 * and its serial. Its form is part of the stored format. */
#ifndef JOB_CLAIMS_H
#define JOB_CLAIMS_H

#include "epc/identity.h"

enum {
    CLAIMS_TEXT_SIZE = 80,
    CLAIMS_MAX = 8,
};

struct claim {
    const char *field; /* the request field that gave the identity; borrowed from the job */
    char text[CLAIMS_TEXT_SIZE];
};

struct claims {
    size_t count;
    struct claim items[CLAIMS_MAX];
};

/* Writes an EPC's claim. An attribute serial loses its weight, which must not tell cases apart. */
void claims_write(const struct epc *epc, char out[CLAIMS_TEXT_SIZE]);

/* Writes the part of a GTIN's claim that comes from its serial (21). */
void claims_write_serial(const char *serial, char *out);

/* Writes the start that all claims of the EPC's key share, and returns a pointer to its end. */
char *claims_write_key(const struct epc *epc, char out[CLAIMS_TEXT_SIZE]);

/* Fills the list with the identities in a barcode, except that of the family `except`, if any. */
void claims_find(const struct gs1_data *data, const struct epc_family *except,
                 struct claims *claims);

#endif
