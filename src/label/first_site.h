/* The templates as the first release drew them. Its jobs kept no layout, and get these. */
#ifndef LABEL_FIRST_SITE_H
#define LABEL_FIRST_SITE_H

#include "label/site.h"

/* A site that has only templates: the given one's own, and that release's stock. Returns one
 * reference. */
struct site *first_site_make(const struct site *site);

#endif
