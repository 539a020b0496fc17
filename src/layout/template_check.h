/* Checks a template's structure, commands and geometry. Private to src/layout. */
#ifndef LAYOUT_TEMPLATE_CHECK_H
#define LAYOUT_TEMPLATE_CHECK_H

#include "layout/template.h"

/* Pairs each {{if}} with its {{else}} and {{end}}, and lists the symbols, tag and values. */
bool template_check(struct template *template, const char *file, struct errors *errors);

/* Returns why a ZPL command, such as "^RFW", is forbidden in a template; NULL if it is allowed. */
const char *template_check_command(const char *command, size_t length);

/* Refuses a box that lies on a symbol or off the label, and notes plain ZPL that may lie on one.
 * The template must have passed template_check(). */
bool template_check_places(struct template *template, const char *file, struct errors *errors);

#endif
