/* What scanners and people put between and around GS1 data: separators in their many spellings,
 * framing characters and symbology identifiers. Pure. */
#ifndef GS1_SEPARATORS_H
#define GS1_SEPARATORS_H

#include <stdbool.h>

#include "base/buf.h"
#include "base/errors.h"

enum {
    SEPARATORS_GS = '\035',
    SEPARATORS_BREAK = '\n', /* between two symbols */
};

/* Adds the text with each mark as one of those two characters. A symbol whose identifier says that
 * it has AIs starts with a separator, and an ITF-14, EAN or UPC becomes AI 01. */
void separators_unify(const char *text, struct buf *out);

/* Cuts marks and white space off both ends of what is not GS1 data, in place. */
char *separators_trim(char *text);

/* Whether the text starts with a mark. */
bool separators_start(const char *text);

/* The first mark in a value, or NULL. */
const char *separators_find(const char *value);

/* False, with an error, if a single value has one: it could not be told from its label's scan. */
bool separators_check_value(const char *value, const char *field, struct errors *errors);

/* The number of digits if the text starts like (10) or [3102], be there such an AI or not; else 0.
 */
size_t separators_code_length(const char *text);

/* Where a Digital Link starts, behind any identifier of a plain 2D symbol; or NULL. */
const char *separators_find_link(const char *text);

#endif
