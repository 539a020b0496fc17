/* Converts a parsed EPC or barcode to the EPC scheme that a request asks for. */
#ifndef EPC_CONVERT_TO_SCHEME_H
#define EPC_CONVERT_TO_SCHEME_H

#include "epc/epc.h"

/* What to convert to. A member that is NULL, 0 or "" (`filter`: -1) is taken from the input. */
struct convert_options {
    const struct epc_scheme *scheme;
    const struct epc_family *family; /* a family with only a URI form, such as LGTIN */
    int filter;
    int prefix_length;
    char hostname[LINK_HOST_SIZE];
};

/* Converts `from` to the EPC *to and its *bits. If neither `options` nor `from` has a scheme, warns
 * and tries the family's default; should that fail, it returns true with *bits empty. */
bool convert_epc(const struct epc *from, const struct convert_options *options,
                 const struct config *config, struct epc *to, struct bits *bits,
                 struct errors *errors, struct errors *warnings);

#endif
