#include "site/v1_templates.h"

#include <sys/param.h>

#include "base/embedded.h"
#include "base/mem.h"
#include "base/text.h"
#include "layout/template_parse.h"

/* Returns the template's source as release 1.0 had it; NULL for a stock template added since. */
static const char *find_source(const struct template *template)
{
    if (!template->is_stock)
        return template->source;
    for (const struct embedded_file *file = embedded_v1_templates; file->name; file++)
        if (!strncmp(file->name, template->name, strcspn(file->name, ".")))
            return (const char *)file->data;
    return NULL;
}

/* Adds a template that acts as in 1.0: all text in the printer's font, a warning under 0.495 mm. */
static void add_template(struct site *v1_site, const char *name, const char *source)
{
    v1_site->templates =
        mem_grow(v1_site->templates, v1_site->template_count, sizeof *v1_site->templates);
    struct template *template = &v1_site->templates[v1_site->template_count++];
    struct buf text = {0};
    buf_printf(&text, "{{printer_font}}%s", source);
    TEXT_SET(template->name, name);
    template_parse_stored(text.data, template);
    buf_free(&text);
    for (struct part *part = template->parts; part < template->parts + template->part_count; part++)
        if (part->kind == PART_BARCODE)
            part->symbol.wanted = MAX(part->symbol.wanted, FIT_GS1_MODULE);
}

struct site *v1_templates_make_site(const struct site *site)
{
    struct site *v1_site = mem_alloc(sizeof *v1_site);
    atomic_init(&v1_site->references, 1);
    for (size_t i = 0; i < site->template_count; i++) {
        const char *source = find_source(&site->templates[i]);
        if (source)
            add_template(v1_site, site->templates[i].name, source);
    }
    return v1_site;
}
