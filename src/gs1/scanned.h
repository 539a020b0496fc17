/* Parsing the barcodes of one label, in any form in which a scanner or a person gives them. */
#ifndef GS1_SCANNED_H
#define GS1_SCANNED_H

#include "gs1/data.h"

enum {
    /* The longest input in bytes: about twice what a label's elements can take. */
    SCANNED_LENGTH_MAX = 4096
};

/* The context of a scan. It decides for a text that is valid both as a bare key and as elements. */
struct scanned_source {
    const char *field;
    struct errors *errors; /* errors and warnings may be NULL */
    struct errors *warnings;
    const struct gs1_data *known; /* what the request gives elsewhere, or NULL */
    bool is_whole_label; /* the scan and `known` are the whole label, with exactly one key */
};

/* Appends the elements of each symbol: an element string, scan data, bare key or Digital Link. */
bool scanned_read(const char *text, const struct scanned_source *source, struct gs1_data *data);

/* Returns false, with an error, if the text is longer than any scan, tag or URI may be. */
bool scanned_check_length(const char *text, const char *field, struct errors *errors);

/* Whether brackets, GS, a symbology identifier or a URL show that the text is barcode data. */
bool scanned_is_barcode_syntax(const char *text);

/* Whether the text has as many digits as a GTIN or an SSCC, whatever its check digit. */
bool scanned_is_key_shaped(const char *text);

#endif
