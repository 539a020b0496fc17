/* Checks where the parts of a template lie. */
#ifndef LAYOUT_TEMPLATE_PLACES_H
#define LAYOUT_TEMPLATE_PLACES_H

#include "layout/template.h"

/* Refuses a box that lies on a symbol or off the label, and notes plain ZPL that may lie on one.
 * The template must have passed template_check(). */
bool template_places_check(struct template *template, const char *file, struct errors *errors);

#endif
