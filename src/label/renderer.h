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
    struct errors *errors; /* errors and warnings are NULL except in render_try() */
    struct errors *warnings;
    bool has_failed;
    bool has_extra_symbol;
    const char *attempt;
    struct overprint *cover; /* if set, only plain ZPL is written; symbols add their areas here */
    struct renderer *widest; /* if set, also renders each text that shows the identity */
};

enum {
    RENDER_FIELD_SIZE = JOB_NAME_SIZE + 8
};

/* Puts the part's pieces into renderer->text. Returns false if the part has values and all are
 * empty, since its fixed text then means nothing. */
bool render_text_compose(struct renderer *renderer, const struct part *part);

/* Names the request field that an error about the pieces is filed under: their first free text, or
 * else "template". */
void render_text_name_field(const struct piece *pieces, size_t count,
                            char field[RENDER_FIELD_SIZE]);

/* Each of these renders one kind of part: {{box}}, ^FD, {{barcode}}, {{datamatrix}}, {{symbol}}. */
void render_text_box(struct renderer *renderer, const struct part *part);
void render_text_field(struct renderer *renderer, const struct part *part);
void render_symbol_barcode(struct renderer *renderer, const struct part *part);
void render_symbol_matrix(const struct renderer *renderer, const struct part *part);
void render_symbol_extra(struct renderer *renderer, const struct part *part);

#endif
