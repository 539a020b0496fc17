/* Parsing whatever a scanner, an RFID reader or a person gives for an item: hex, base64, a URI or
 * barcode data. Of several valid readings, it takes the likeliest or refuses the text. */
#ifndef EPC_SCAN_OR_TAG_READING_H
#define EPC_SCAN_OR_TAG_READING_H

#include "epc/bank_dump.h"

enum reading_kind {
    READING_ANY,
    READING_ITEM,    /* accepts an EPC or barcode data in any form, but no TID */
    READING_BARCODE, /* as READING_ITEM, but text valid as both EPC and barcode is mostly refused */
    READING_EPC,     /* as READING_ITEM, but hex is always taken for an EPC, never a barcode */
};

struct reading {
    const char *form; /* one of hex, base64, tid, epc_uri, digital_link or element_string */
    /* The result. epc.data has all the elements; epc.family is NULL unless they identify a single
     * item; epc.scheme is NULL unless the input shows one. For a TID, only epc.source is set. */
    struct epc epc;
};

/* Parses text in any form that `kind` allows. AIs that exclude each other are an error. An AI that
 * lacks one which it requires is not, since that may be in another barcode of the label. */
bool reading_parse(const char *text, enum reading_kind kind, struct reading *reading,
                   const char *field, struct errors *errors, struct errors *warnings);

/* Like reading_parse(), but ambiguous text is read as the tag that `owner` recognises, if any. */
bool reading_parse_owned(const char *text, enum reading_kind kind, struct dump_owner owner,
                         struct reading *reading, const char *field, struct errors *errors,
                         struct errors *warnings);

/* Whether the key of an EPC starts with a company prefix of the config. */
bool reading_has_own_prefix(const struct epc *epc, const struct config *config);

/* Whether the text is a valid EPC's hex, and `elements`, its parse as AIs, cannot be a barcode. */
bool reading_is_only_epc(const char *text, const struct gs1_data *elements);

/* For a field that takes only barcode data: if the text is an EPC, replaces the errors from index
 * `place` on with one that says so, and returns true. */
bool reading_name_epc(const char *text, const char *field, struct errors *errors, size_t place);

/* Appends the elements packed in the EPC's attribute serial. Returns false if it has none. */
bool reading_unpack(const struct epc *epc, struct gs1_data *attributes);

#endif
