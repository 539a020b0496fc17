/* Writing and parsing the URI forms of an EPC, such as urn:epc:id:sgtin:... (TDS 6 and 12). */
#ifndef EPC_URI_H
#define EPC_URI_H

#include "epc/epc.h"

/* These append a URI. They return false, with nothing written, where the form does not exist: a
 * pure identity needs the prefix length, and the + schemes have no tag URI. */
bool uri_write_identity(const struct epc *epc, struct buf *out);
bool uri_write_tag(const struct epc *epc, struct buf *out);

void uri_write_raw(const struct bits *bits, unsigned control, struct buf *out);

/* Reads urn:epc:id:, :class:, :tag: or :raw:. A pure identity or a class leaves epc->scheme NULL.
 * Of the control fields, [xpc=...] is checked and dropped: it is no part of the PC word. */
bool uri_parse(const char *uri, struct epc *epc, const char *field, struct errors *errors,
               struct errors *warnings);

/* Appends one part of a URI with the escapes of TDS table A-1. */
void uri_write_part(const char *part, struct buf *out);

/* Cuts text at its dots into count parts, in place. The last keeps any further dots. */
bool uri_split(char *text, char **parts, size_t count);

#endif
