/* A label's own GS1-128 and DataMatrix, and what all symbols share. */
#ifndef LABEL_RENDER_SYMBOL_H
#define LABEL_RENDER_SYMBOL_H

#include "label/renderer.h"

void render_symbol_barcode(struct renderer *renderer, const struct part *part);
void render_symbol_matrix(const struct renderer *renderer, const struct part *part);

/* If the renderer asks for areas in place of symbols, gives it this one and returns true: the
 * modules and quiet zones, as the content of the box sees them. */
bool render_symbol_report_area(const struct renderer *renderer, const struct part *part,
                               struct rect area);

/* A matrix in the middle of the part's box. quiet is in modules. */
void render_symbol_square(const struct renderer *renderer, const struct part *part,
                          const struct barcode_matrix *matrix, int module, int quiet);

/* A readable line, in the middle of that area of the box's content. */
void render_symbol_line(const struct renderer *renderer, const struct part *part, struct rect area,
                        const char *text);

#endif
