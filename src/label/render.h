/* A label as ZPL. */
#ifndef LABEL_RENDER_H
#define LABEL_RENDER_H

#include "label/label.h"

/* The label's plan must have a template. attempt is as rfid_write() takes it. */
void render_zpl(const struct label *label, const char *attempt, struct buf *out);

/* Finds what keeps the label from being drawn whole, and what is doubtful on it; false after a
 * fault. It also draws the label, unless out is NULL. */
bool render_try(const struct label *label, struct buf *out, struct faults *faults,
                struct faults *warnings);

/* Tries the texts that show the identity, as if that were another Sequence of the same length as
 * the label's. */
void render_try_sequence(const struct label *label, const char *sequence, struct faults *faults,
                         struct faults *warnings);

#endif
