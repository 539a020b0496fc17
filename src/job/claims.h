/* A claim is the text under which an identity is stored, so that no two labels share it: its GS1
 * key and serial, the same for every EPC scheme. Its form is part of the stored format. */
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

/* Writes an EPC's claim. A weight packed in the serial is left out: it makes no case unique. */
void claims_write(const struct epc *epc, char out[CLAIMS_TEXT_SIZE]);

/* Writes the part of a GTIN's claim that comes from its serial (21). */
void claims_write_serial(const char *serial, char *out);

/* Writes a claim's start: the AI and value of the GS1 key, and a space. Returns the text's end. */
char *claims_write_key(const struct epc *epc, char out[CLAIMS_TEXT_SIZE]);

/* Fills `claims` with the identities in a barcode, less that of the EPC family `except`, if any. */
void claims_find(const struct gs1_data *data, const struct epc_family *except,
                 struct claims *claims);

#endif
