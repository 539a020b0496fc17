/* A label as ZPL. */
#ifndef LABEL_RENDER_H
#define LABEL_RENDER_H

#include "label/label.h"

/* The label's plan must have a template. attempt is as rfid_write() takes it. */
void render_zpl(const struct label *label, const char *attempt, struct buf *out);

/* Finds what keeps the label from being drawn whole, and what is doubtful on it; false after an
 * error. It also draws the label, unless out is NULL. If later is not NULL, the label is a
 * specimen: what would happen to its texts with the widest issued Sequence goes there, or into the
 * errors. */
bool render_try(const struct label *label, struct buf *out, struct errors *errors,
                struct errors *warnings, struct errors *later);

#endif
