/* GS1 Digital Link URIs, uncompressed. */
#ifndef GS1_DIGITAL_LINK_H
#define GS1_DIGITAL_LINK_H

#include "gs1/data.h"

enum {
    LINK_HOST_SIZE = 64
};

/* Writes the URI on that host; "" stands for id.gs1.org. The first key of the data leads the
 * path. False, with nothing written, if there is no key or an AI has no place in such a URI. */
bool link_write(const struct gs1_data *data, const char *host, struct buf *out);

/* Fills chosen with the elements that such a URI has a place for; with none if there is no key. */
void link_choose_elements(const struct gs1_data *data, struct gs1_data *chosen);

/* Appends the elements of a URI and gives its host, or "" if that is too long for a tag. */
bool link_parse(const char *uri, struct gs1_data *data, char host[LINK_HOST_SIZE],
                const char *field, struct errors *errors);

#endif
