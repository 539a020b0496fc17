#include "site/v1_templates.h"

#include <sys/param.h>

#include "base/embedded.h"
#include "base/mem.h"
#include "base/text.h"
#include "layout/template_parse.h"

/* NULL for a stock template that is newer. */
static const char *find_source(const struct template *template)
{
    if (!template->is_stock)
        return template->source;
    for (const struct embedded_file *file = embedded_v1_templates; file->name; file++)
        if (!strncmp(file->name, template->name, strcspn(file->name, ".")))
            return (const char *)file->data;
    return NULL;
}

/* That release left all text to the printer's font, and warned of any bars under GS1's size. */
static void add_template(struct site *first, const char *name, const char *source)
{
    first->templates = mem_grow(first->templates, first->template_count, sizeof *first->templates);
    struct template *template = &first->templates[first->template_count++];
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
    struct site *first = mem_alloc(sizeof *first);
    atomic_init(&first->references, 1);
    for (size_t i = 0; i < site->template_count; i++) {
        const char *source = find_source(&site->templates[i]);
        if (source)
            add_template(first, site->templates[i].name, source);
    }
    return first;
}
