/* Parsing the barcodes of one label, in any form in which a scanner or a person gives them. */
#ifndef GS1_SCANNED_H
#define GS1_SCANNED_H

#include "gs1/data.h"

enum {
    /* The longest accepted scan, in bytes: about twice the size of a label's longest data. */
    SCANNED_LENGTH_MAX = 4096
};

/* Where a scan's errors go, and the context that tells a GTIN or SSCC from AIs with values. */
struct scanned_source {
    const char *field;
    struct errors *errors; /* both `errors` and `warnings` may be NULL */
    struct errors *warnings;
    const struct gs1_data *known; /* the elements from the request's other fields, or NULL */
    bool is_whole_label; /* the scan and `known` are all of a label's data, so have one GS1 key */
};

/* Parses one or more barcodes into `data`. Each is AIs with values, a GTIN, an SSCC or a URL. */
bool scanned_read(const char *text, const struct scanned_source *source, struct gs1_data *data);

/* Returns false, with an error, if the text is longer than any scan, tag or URI may be. */
bool scanned_check_length(const char *text, const char *field, struct errors *errors);

/* Whether brackets, GS, a symbology identifier or a URL show that the text is barcode data. */
bool scanned_is_barcode_syntax(const char *text);

/* Whether the text has as many digits as a GTIN or an SSCC, whatever its check digit. */
bool scanned_is_key_shaped(const char *text);

#endif
