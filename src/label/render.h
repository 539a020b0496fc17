/* A label as ZPL. */
#ifndef LABEL_RENDER_H
#define LABEL_RENDER_H

#include "label/label.h"

/* The label's plan must have a template. attempt is as rfid_write() takes it. Text that was cut,
 * or that the printer may not draw, is reported in warnings, which may be NULL.
 * With out NULL, only the warnings are worked out. */
void render_zpl(const struct label *label, const char *attempt, struct buf *out,
                struct faults *warnings);

#endif
