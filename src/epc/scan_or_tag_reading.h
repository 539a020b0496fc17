/* Parsing whatever a scanner, an RFID reader or a person gives for an item: hex, base64, a URI or
 * barcode data. Of several valid readings, it takes the likeliest or refuses the text. */
#ifndef EPC_SCAN_OR_TAG_READING_H
#define EPC_SCAN_OR_TAG_READING_H

#include "epc/bank_dump.h"

enum reading_kind {
    READING_ANY,
    READING_ITEM,    /* any form but a TID */
    READING_BARCODE, /* as READING_ITEM, but a tag never silently wins over a valid barcode */
    READING_EPC,     /* as READING_ITEM, but hex is always a tag, never barcode data */
};

struct reading {
    const char *form; /* static: hex, base64, tid, epc_uri, digital_link or element_string */
    /* epc.data has every element read. epc.family is NULL if they name no single item, and
     * epc.scheme is NULL unless the input gives one. For a TID, only epc.source is set. */
    struct epc epc;
};

/* Parses text in any form that kind allows; for barcode data alone, use scanned_read(). Invalid AI
 * pairs are errors, but missing partners are not, since a label may have several symbols. */
bool reading_parse(const char *text, enum reading_kind kind, struct reading *reading,
                   const char *field, struct errors *errors, struct errors *warnings);

/* Like reading_parse(), but a tag that owner recognises wins over any other reading. */
bool reading_parse_owned(const char *text, enum reading_kind kind, struct dump_owner owner,
                         struct reading *reading, const char *field, struct errors *errors,
                         struct errors *warnings);

/* Whether the key of an EPC starts with a company prefix of the config. */
bool reading_has_own_prefix(const struct epc *epc, const struct config *config);

/* Whether the text is a valid EPC, and the elements that it also parsed as fit no barcode. */
bool reading_is_only_epc(const char *text, const struct gs1_data *elements);

/* For a field that takes only barcode data: if the text is an EPC, replaces the errors from index
 * `place` on with one that says so, and returns true. */
bool reading_name_epc(const char *text, const char *field, struct errors *errors, size_t place);

/* Appends the elements packed in the EPC's attribute serial. Returns false if it has none. */
bool reading_unpack(const struct epc *epc, struct gs1_data *attributes);

#endif
