/* Checks on a template as a whole, once its nodes are read. */
#ifndef LABEL_TEMPLATE_CHECK_H
#define LABEL_TEMPLATE_CHECK_H

#include "layout/template.h"

/* Pairs each {{if}} with its {{else}} and {{end}}, finds the symbols, the tag and the texts, and
 * checks that no box lies on a symbol or off the label. */
bool template_check(struct template *template, const char *file, struct faults *faults);

/* Why a ZPL command, such as "^RFW", may not stand in a template; NULL if it may. */
const char *template_check_command(const char *command, size_t length);

#endif
