/* Checks on a template as a whole, once its parts are read. */
#ifndef LAYOUT_TEMPLATE_CHECK_H
#define LAYOUT_TEMPLATE_CHECK_H

#include "layout/template.h"

/* Pairs each {{if}} with its {{else}} and {{end}}, and finds the symbols, the tag and the values.
 */
bool template_check(struct template *template, const char *file, struct errors *errors);

/* Why a ZPL command, such as "^RFW", may not stand in a template; NULL if it may. */
const char *template_check_command(const char *command, size_t length);

/* Refuses a box that lies on a symbol or off the label, and notes plain ZPL that may lie on one.
 * The template must have passed template_check(). */
bool template_check_places(struct template *template, const char *file, struct errors *errors);

#endif
