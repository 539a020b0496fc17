/* Recognises whatever a scanner, a reader or a person gives for one item. */
#ifndef EPC_READING_H
#define EPC_READING_H

#include "epc/epc.h"

struct reading {
    const char *form; /* static: hex, epc_uri, digital_link or element_string */
    /* data has every element read. family is NULL if they name no single item, and scheme is NULL
     * unless the form says one. */
    struct epc epc;
};

/* The text must be trimmed. Invalid pairs are faults here; missing partners are left to the
 * caller, since a label may have several symbols. */
bool reading_parse(const char *text, struct reading *reading, const char *field,
                   struct faults *faults);

/* Appends what an attribute serial holds, and says whether the EPC has one. */
bool reading_unpack(const struct epc *epc, struct gs1_data *attributes);

#endif
