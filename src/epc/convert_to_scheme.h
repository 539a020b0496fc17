/* Converts a parsed EPC or barcode to the EPC scheme that a request asks for. */
#ifndef EPC_CONVERT_TO_SCHEME_H
#define EPC_CONVERT_TO_SCHEME_H

#include "epc/epc.h"

/* The requested form. A member that is NULL, -1, 0 or "" is taken from the input. */
struct convert_options {
    const struct epc_scheme *scheme;
    const struct epc_family *family; /* a family with only a URI form, such as LGTIN */
    int filter;
    int prefix_length;
    char hostname[LINK_HOST_SIZE];
};

/* Converts from into to and bits. With no scheme in the options or the input, uses the family's
 * default and warns; if that fails, to->family is NULL or bits stay empty, which is no error. */
bool convert_epc(const struct epc *from, const struct convert_options *options,
                 const struct config *config, struct epc *to, struct bits *bits,
                 struct errors *errors, struct errors *warnings);

#endif
