/* The data of a ZPL ^FD, from text and back to text. */
#ifndef ZPL_FIELD_DATA_H
#define ZPL_FIELD_DATA_H

#include <stdbool.h>

#include "base/buf.h"

/* The block that a field stands in, which gives some characters a meaning. */
enum field_block {
    BLOCK_NONE,
    BLOCK_FB,
    BLOCK_TB
};

enum {
    FIELD_DATA_NO_CHARSET = -1
};

/* Writes UTF-8 as ^FH, ^FD and ^FS, so that whatever it holds stays text. charset is the ^CI in
 * force, which is restored afterwards. */
void field_data_write(const char *text, size_t length, enum field_block block, int charset,
                      struct buf *out);

/* Whether that ^CI is UTF-8 or a Windows code page. Any other is read as code page 850. */
bool field_data_knows(int charset);

/* Fills an empty buffer with the UTF-8 that the data prints. hex_indicator is that of ^FH, or 0. */
void field_data_read(const char *data, char hex_indicator, enum field_block block, int charset,
                     struct buf *text);

#endif
