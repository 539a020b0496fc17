/* The data of ZPL's ^GFA and ~DG: hex with Zebra's run lengths, or :B64: or :Z64:. */
#ifndef PICTURE_BITMAP_H
#define PICTURE_BITMAP_H

#include "picture/canvas.h"

/* On success the caller frees bitmap->bytes. Rows that the data lacks stay white. */
bool bitmap_read(const char *data, int total_bytes, int row_bytes, struct canvas *bitmap);

#endif
