/* Puts what has been read into a scheme. */
#ifndef EPC_CONVERT_H
#define EPC_CONVERT_H

#include "epc/epc.h"

/* What a request asks for. NULL, -1, 0 and "" leave the choice to what has been read. */
struct convert_options {
    const struct epc_scheme *scheme;
    const struct epc_family *family; /* one that has a URI and no scheme */
    int filter;
    int prefix_length;
    char hostname[LINK_HOST_SIZE];
};

/* Fills to and bits. If no scheme is asked for or read, the family's default is taken, with a
 * warning; where that is not possible, to->family is NULL or bits stay empty, and it is no error.
 */
bool convert_epc(const struct epc *from, const struct convert_options *options,
                 const struct config *config, struct epc *to, struct bits *bits,
                 struct errors *errors, struct errors *warnings);

#endif
