/* Writing and parsing GS1 Digital Link URIs, in their uncompressed form. */
#ifndef GS1_DIGITAL_LINK_H
#define GS1_DIGITAL_LINK_H

#include "gs1/data.h"

enum {
    LINK_HOST_SIZE = 64
};

/* Writes the URI on that host; "" stands for id.gs1.org. The first key of the data leads the
 * path. False, with nothing written, if there is no key or an AI has no place in such a URI. */
bool link_write(const struct gs1_data *data, const char *host, struct buf *out);

/* Fills chosen with the elements that a Digital Link can carry; with none if there is no key. */
void link_choose_elements(const struct gs1_data *data, struct gs1_data *chosen);

/* Appends the elements of a URI to data. Sets host, or "" if the host is too long for a tag. */
bool link_parse(const char *uri, struct gs1_data *data, char host[LINK_HOST_SIZE],
                const char *field, struct errors *errors);

#endif
