/* The one reader for whatever a scanner, an RFID reader or a person gives for an item. It finds
 * every valid reading, and takes the one that is meant or refuses. Pure. */
#ifndef EPC_READING_H
#define EPC_READING_H

#include "epc/bank_dump.h"

enum reading_kind {
    READING_ANY,
    READING_ITEM,    /* all but a TID */
    READING_BARCODE, /* the same, where barcode data is expected: no tag wins over a symbol */
    READING_EPC,     /* and no barcode data that could as well be hex */
};

struct reading {
    const char *form; /* static: hex, base64, tid, epc_uri, digital_link or element_string */
    /* data has every element read. family is NULL if they name no single item, and scheme is NULL
     * unless the form says one. Of a TID there is only source. */
    struct epc epc;
};

/* Invalid pairs are errors here; missing partners are left to the caller, since a label may have
 * several symbols. For a field that takes barcode data alone, call gs1/scanned.h. */
bool reading_parse(const char *text, enum reading_kind kind, struct reading *reading,
                   const char *field, struct errors *errors, struct errors *warnings);

/* The same for a caller that knows the plant's own tags, which then win over any other reading. */
bool reading_parse_owned(const char *text, enum reading_kind kind, struct dump_owner owner,
                         struct reading *reading, const char *field, struct errors *errors,
                         struct errors *warnings);

/* Whether the key of an EPC starts with a company prefix of the config. */
bool reading_has_own_prefix(const struct epc *epc, const struct config *config);

/* Whether text that reads as those elements is a whole EPC, while they could be on no label. */
bool reading_is_only_epc(const char *text, const struct gs1_data *elements);

/* For a field that takes barcode data alone: if the text is an EPC instead, puts that in place of
 * the errors from that place on, and gives true. */
bool reading_name_epc(const char *text, const char *field, struct errors *errors, size_t place);

/* Appends what an attribute serial holds, and says whether the EPC has one. */
bool reading_unpack(const struct epc *epc, struct gs1_data *attributes);

#endif
