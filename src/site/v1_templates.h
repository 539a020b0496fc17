/* The templates as the first release drew them. Its jobs kept no layout, and get these. */
#ifndef SITE_V1_TEMPLATES_H
#define SITE_V1_TEMPLATES_H

#include "site/site.h"

/* A site that has only templates: the given one's own, and that release's stock. Returns one
 * reference. */
struct site *v1_templates_make_site(const struct site *site);

#endif
