/* The running configuration, which a reload replaces whole: config, templates, products, tokens and
 * font. A site in force never changes. Each user holds a reference, so that work under way outlives
 * a reload. */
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
    struct tag_need *tag_needs; /* what each product needs of a tag, in the catalogue's order */
    /* The font for pictures. Labels print without it, so a bad one only fills font_errors. */
    struct buf font;
    struct errors font_errors;
    atomic_int references;
};

/* Loads all but the products; config_path may be NULL. Returns one reference, or NULL on errors. */
struct site *site_load(const char *config_path, struct errors *errors);

struct site *site_retain(struct site *site);
void site_release(struct site *site);

/* Returns the template of that name, in any letter case, or NULL. The site owns it. */
const struct template *site_template(const struct site *site, const char *name);

#endif
