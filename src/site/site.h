/* The running configuration, which a reload replaces whole: config, templates, products, tokens and
 * font. A site never changes once it is in use. It is reference-counted, so that work which began
 * before a reload can finish with the old site. */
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
    /* The font file for PNG previews; or, if it did not load, the errors. Printing needs none. */
    struct buf font;
    struct errors font_errors;
    atomic_int references;
};

/* Loads a site, less its catalogue. config_path may be NULL. Returns NULL after any error. */
struct site *site_load(const char *config_path, struct errors *errors);

struct site *site_retain(struct site *site);
void site_release(struct site *site);

/* Returns the template of that name, in any letter case, or NULL. The site owns it. */
const struct template *site_template(const struct site *site, const char *name);

#endif
