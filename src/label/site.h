/* Everything that a reload replaces: the config, the templates and the tokens. A site never
 * changes. Whoever uses one holds a reference, so work under way outlives a reload. */
#ifndef LABEL_SITE_H
#define LABEL_SITE_H

#include <stdatomic.h>

#include "config/tokens.h"
#include "layout/template.h"

struct site {
    struct config config;
    struct tokens tokens;
    struct template *templates;
    size_t template_count;
    atomic_int references;
};

/* config_path may be NULL. Returns one reference, or NULL with every fault of every file. */
struct site *site_load(const char *config_path, struct faults *faults);

struct site *site_retain(struct site *site);
void site_release(struct site *site);

/* Borrowed from the site; NULL if there is none. */
const struct template *site_template(const struct site *site, const char *name);

#endif
