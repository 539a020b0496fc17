/* The parts of a label that are text. */
#ifndef LABEL_RENDER_TEXT_H
#define LABEL_RENDER_TEXT_H

#include "label/renderer.h"

/* Puts the part's pieces into the renderer's text. False if the part has values and all are empty:
 * its fixed text then means nothing. */
bool render_text_compose(struct renderer *renderer, const struct part *part);

enum {
    RENDER_FIELD_SIZE = JOB_NAME_SIZE + 8
};

/* What a message about these pieces names: their first free text, or else the template. */
void render_text_name_field(const struct piece *pieces, size_t count,
                            char field[RENDER_FIELD_SIZE]);

void render_text_box(struct renderer *renderer, const struct part *part);
void render_text_field(struct renderer *renderer, const struct part *part);

#endif
