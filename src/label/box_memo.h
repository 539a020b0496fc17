/* The ZPL of the text boxes that this thread has lately written. A line sends the same product all
 * day, so most boxes say what they said on the last label. */
#ifndef LABEL_BOX_MEMO_H
#define LABEL_BOX_MEMO_H

#include "layout/template.h"

/* All that a box's ZPL depends on, where the printer's own font sets its text. */
struct box_key {
    const struct template *template;
    const struct part *part;
    int dpi;
    const struct buf *text;
};

/* True if the box is known, and so holds its text whole. Adds its ZPL, unless out is NULL. */
bool box_memo_recall(const struct box_key *key, struct buf *out);

/* It may be forgotten at any time, and a long one is not kept. */
void box_memo_keep(const struct box_key *key, const char *zpl, size_t length);

#endif
