/* Everything that a reload replaces: the config, the templates, the products, the tokens and the
 * font. A site that is in force never changes. Whoever uses one holds a reference, so work under
 * way outlives a reload. */
#ifndef SITE_SITE_H
#define SITE_SITE_H

#include <stdatomic.h>

#include "config/tokens.h"
#include "input/catalogue.h"
#include "layout/template.h"

struct site {
    struct config config;
    struct tokens tokens;
    struct template *templates;
    size_t template_count;
    struct catalogue catalogue; /* site_load() leaves it empty; main.c fills it */
    struct tag_need *tag_needs; /* one for each product, in the catalogue's order */
    /* Labels print without it, so a bad one leaves it empty, and its error here. */
    struct buf font;
    struct errors font_errors;
    atomic_int references;
};

/* config_path may be NULL. Returns one reference, or NULL with every error of every file. */
struct site *site_load(const char *config_path, struct errors *errors);

struct site *site_retain(struct site *site);
void site_release(struct site *site);

/* Borrowed from the site; NULL if there is none. */
const struct template *site_template(const struct site *site, const char *name);

#endif
