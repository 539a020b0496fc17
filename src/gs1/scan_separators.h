/* The delimiters that scanners and people put between and around GS1 data: the separator GS in its
 * many spellings, line ends, framing characters and symbology identifiers. */
#ifndef GS1_SCAN_SEPARATORS_H
#define GS1_SCAN_SEPARATORS_H

#include <stdbool.h>

#include "base/buf.h"
#include "base/errors.h"

enum {
    SEPARATORS_GS = '\035',
    SEPARATORS_BREAK = '\n', /* marks the boundary between the data of two barcodes */
};

/* Copies the text to `out`, replacing each delimiter by SEPARATORS_GS or SEPARATORS_BREAK. A GS1
 * symbology identifier such as ]C1 becomes both; that of an ITF-14, EAN or UPC also adds AI 01. */
void separators_unify(const char *text, struct buf *out);

/* Trims delimiters and white space, in place, off a text such as an EPC's hex or URI. */
char *separators_trim(char *text);

/* Whether the text starts with a delimiter. */
bool separators_start(const char *text);

/* Returns the first delimiter in a value, or NULL. */
const char *separators_find(const char *value);

/* Refuses a single value that contains a delimiter: a scan of its label would be ambiguous. */
bool separators_check_value(const char *value, const char *field, struct errors *errors);

/* If the text starts with 2 to 4 digits in brackets, as (10) or [3102], returns how many; or 0. */
size_t separators_code_length(const char *text);

/* Returns the Digital Link that the text starts with, after any ]Q1 or ]d1 identifier; or NULL. */
const char *separators_find_link(const char *text);

#endif
