/* The state that render.c shares with render_text.c and render_symbol.c. Private to src/label. */
#ifndef LABEL_RENDERER_H
#define LABEL_RENDERER_H

#include "label/label.h"
#include "layout/overprint.h"

struct renderer {
    const struct label *label;
    const struct template *template;
    struct value_source source;
    int dpi;
    struct buf text; /* scratch space for the text of the current part */
    struct buf *out;
    struct errors *errors; /* this and `warnings` are NULL except in render_try() */
    struct errors *warnings;
    bool has_failed;
    bool has_extra_symbol;
    const char *attempt;
    struct overprint *cover; /* if set, symbols are not drawn, but add their areas to it */
    struct renderer *widest; /* if set, tries identity texts again with the widest Sequence */
};

enum {
    RENDER_FIELD_SIZE = JOB_NAME_SIZE + 8
};

/* Joins the part's literals and values into renderer->text. Returns false if it has values and all
 * are empty, as in "Lot: {{lot}}" with no lot; such a text is not printed. */
bool render_text_compose(struct renderer *renderer, const struct part *part);

/* Writes the request field to blame for an error in these pieces: "text.NAME" for the first such
 * value among them, or else "template". */
void render_text_name_field(const struct piece *pieces, size_t count,
                            char field[RENDER_FIELD_SIZE]);

/* In order, these render a {{box}}, a ^FD, a {{barcode}}, a {{datamatrix}} and a {{symbol}}. */
void render_text_box(struct renderer *renderer, const struct part *part);
void render_text_field(struct renderer *renderer, const struct part *part);
void render_symbol_barcode(struct renderer *renderer, const struct part *part);
void render_symbol_matrix(const struct renderer *renderer, const struct part *part);
void render_symbol_extra(struct renderer *renderer, const struct part *part);

#endif
