/* Writing and parsing the URI forms of an EPC, such as urn:epc:id:sgtin:... (TDS 6 and 12). */
#ifndef EPC_URI_H
#define EPC_URI_H

#include "epc/epc.h"

/* These append an EPC's urn:epc:id:, :tag: or :raw: URI. The first two return false, writing
 * nothing, if the company prefix's length is unknown. A scheme such as SGTIN+ has no :tag: URI. */
bool uri_write_identity(const struct epc *epc, struct buf *out);
bool uri_write_tag(const struct epc *epc, struct buf *out);

void uri_write_raw(const struct bits *bits, unsigned control, struct buf *out);

/* Parses a urn:epc:id:, :class:, :tag: or :raw: URI. For :id: or :class: with a GS1 key,
 * epc->scheme stays NULL. An [xpc=...] field is checked and then ignored. */
bool uri_parse(const char *uri, struct epc *epc, const char *field, struct errors *errors,
               struct errors *warnings);

/* Appends one part of a URI with the escapes of TDS table A-1. */
void uri_write_part(const char *part, struct buf *out);

/* Splits `text` at dots into `count` parts, in place; the last gets the rest. False if too few. */
bool uri_split(char *text, char **parts, size_t count);

#endif
