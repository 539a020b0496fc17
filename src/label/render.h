/* Renders a label as ZPL, by filling in its plan's template. */
#ifndef LABEL_RENDER_H
#define LABEL_RENDER_H

#include "label/label.h"

/* Appends the label's ZPL to `out`. Its plan must have a template. `attempt`: see rfid_write(). */
void render_zpl(const struct label *label, const char *attempt, struct buf *out);

/* Renders the label as a trial, adding errors and warnings; false after an error. Appends its ZPL
 * to `out`, unless that is NULL. If `later` is not NULL, texts that show the identity are also
 * tried with NUMBERING_WIDEST_SEQUENCE, and their warnings go into the list `later`. */
bool render_try(const struct label *label, struct buf *out, struct errors *errors,
                struct errors *warnings, struct errors *later);

#endif
