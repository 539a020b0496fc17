/* The templates as release 1.0 drew them, for upgrading its jobs, which stored no layout. */
#ifndef SITE_V1_TEMPLATES_H
#define SITE_V1_TEMPLATES_H

#include "site/site.h"

/* Returns a new site with only templates: the user's from `site`, and release 1.0's stock ones. */
struct site *v1_templates_make_site(const struct site *site);

#endif
