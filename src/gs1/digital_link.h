/* Writing and parsing GS1 Digital Link URIs, in their uncompressed form. */
#ifndef GS1_DIGITAL_LINK_H
#define GS1_DIGITAL_LINK_H

#include "gs1/data.h"

enum {
    LINK_HOST_SIZE = 64
};

/* Appends the elements as a URI on `host`, or on id.gs1.org if that is "". The first primary key
 * starts the path. Fails, writing nothing, with no key or with an AI that a URI cannot hold. */
bool link_write(const struct gs1_data *data, const char *host, struct buf *out);

/* Copies into `chosen` the elements that a Digital Link can hold; none without a primary key. */
void link_choose_elements(const struct gs1_data *data, struct gs1_data *chosen);

/* Appends a URI's elements to `data`, and copies its host name to `host` ("" if too long). */
bool link_parse(const char *uri, struct gs1_data *data, char host[LINK_HOST_SIZE],
                const char *field, struct errors *errors);

#endif
