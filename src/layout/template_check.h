/* Checks a template's structure, commands and geometry. Private to src/layout. */
#ifndef LAYOUT_TEMPLATE_CHECK_H
#define LAYOUT_TEMPLATE_CHECK_H

#include "layout/template.h"

/* Pairs each {{if}} with its {{else}} and {{end}}, and lists the template's symbols and values. */
bool template_check(struct template *template, const char *file, struct errors *errors);

/* Returns why a ZPL command, such as "^RFW", is forbidden in a template; NULL if it is allowed. */
const char *template_check_command(const char *command, size_t length);

/* Refuses a box that overlaps a symbol or leaves the label, and sets may_cover if a plain ZPL field
 * may overlap a symbol. The template must have passed template_check(). */
bool template_check_places(struct template *template, const char *file, struct errors *errors);

#endif
