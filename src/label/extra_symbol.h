/* The content of a template's {{symbol}} on one label: checked, encoded and fitted. */
#ifndef LABEL_EXTRA_SYMBOL_H
#define LABEL_EXTRA_SYMBOL_H

#include "label/renderer.h"

/* Its readable line is in the renderer's text. */
struct extra_symbol {
    struct barcode_row row;
    struct barcode_matrix matrix; /* of a QR Code, in place of the row */
    int module;                   /* in dots */
};

/* False if the label has no value for it; or after an error, which the renderer then has. */
bool extra_symbol_make(struct renderer *renderer, const struct part *part,
                       struct extra_symbol *symbol);

#endif
