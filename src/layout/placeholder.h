/* Reads what stands between {{ and }} in a template. */
#ifndef LABEL_PLACEHOLDER_H
#define LABEL_PLACEHOLDER_H

#include "layout/part.h"

/* Fills a node whose line is set; a bare value gives a NODE_FIELD of one piece. The caller frees
 * the node, whatever the result. */
bool placeholder_parse(const char *text, size_t length, struct node *node, const char *file,
                       struct faults *faults);

#endif
