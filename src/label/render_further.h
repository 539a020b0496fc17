/* Draws a template's {{symbol}}. */
#ifndef LABEL_RENDER_FURTHER_H
#define LABEL_RENDER_FURTHER_H

#include "label/renderer.h"

void render_further_symbol(struct renderer *renderer, const struct part *part);

#endif
