/* The state of one label's rendering, which the render files share. */
#ifndef LABEL_RENDERER_H
#define LABEL_RENDERER_H

#include "label/label.h"
#include "layout/cover.h"

struct renderer {
    const struct label *label;
    const struct template *template;
    struct value_source source;
    int dpi;
    struct buf text; /* of the part at hand */
    struct buf *out;
    struct errors *errors; /* these two are NULL unless the label is being tried */
    struct errors *warnings;
    bool has_failed;
    bool has_extra_symbol;
    const char *attempt;
    struct cover *cover; /* if given, only plain ZPL is written, and symbols add their areas here */
    struct renderer *widest; /* if given, it also gets each text that shows the identity */
};

#endif
