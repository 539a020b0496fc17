/* What the barcodes of one label say, as a scanner or a person gives it. Pure. */
#ifndef GS1_SCANNED_H
#define GS1_SCANNED_H

#include "gs1/data.h"

enum {
    /* In bytes. The most elements that a label can have, each at its longest, take about half. */
    SCANNED_LENGTH_MAX = 4096
};

/* The same text may read as a bare GTIN or SSCC and as elements. What else is known decides. */
struct scanned_source {
    const char *field;
    struct errors *errors; /* these two may be NULL */
    struct errors *warnings;
    const struct gs1_data *known; /* what the request gives elsewhere, or NULL */
    bool is_whole_label;          /* together with that; so it names one item, and that only once */
};

/* Appends the elements of any number of symbols: element strings, scan data, bare keys and Digital
 * Links. */
bool scanned_read(const char *text, const struct scanned_source *source, struct gs1_data *data);

/* False, with an error, if the text is longer than any scan, tag or URI may be. */
bool scanned_check_length(const char *text, const char *field, struct errors *errors);

/* Whether the text says by itself that it is barcode data: by brackets, marks or identifiers. */
bool scanned_is_barcode_syntax(const char *text);

/* Whether it has the digits of a GTIN or an SSCC, right or wrong. */
bool scanned_is_key_shaped(const char *text);

#endif
