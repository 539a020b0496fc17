#include "site/site.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <strings.h>

#include "base/embedded.h"
#include "base/file.h"
#include "base/mem.h"
#include "base/text.h"
#include "base/utf8.h"
#include "layout/template_parse.h"
#include "picture/picture.h"

static const char extension[] = ".zpl";

const struct template *site_template(const struct site *site, const char *name)
{
    for (size_t i = 0; i < site->template_count; i++)
        if (!strcasecmp(site->templates[i].name, name))
            return &site->templates[i];
    return NULL;
}

/* Parses a template into the site. A user's file replaces the stock template of the same name. */
static void add_template(struct site *site, const char *path, const char *text, bool is_stock,
                         struct errors *errors)
{
    const char *slash = strrchr(path, '/');
    const char *base = slash ? slash + 1 : path;
    struct template template = {.is_stock = is_stock};
    if (!text_copy(template.name, sizeof template.name, base, strlen(base) - strlen(extension)) ||
        !utf8_is_valid(base) || strpbrk(base, "\n\036"))
        errors_add_at(errors, path, 0, "a template's name is at most 64 bytes of plain UTF-8");
    template_parse(text, &template, path, errors);
    const struct template *earlier = site_template(site, template.name);
    size_t place = earlier ? (size_t)(earlier - site->templates) : site->template_count;
    if (earlier && !earlier->is_stock)
        errors_add_at(errors, path, 0, "another file has this name in other letter case");
    if (earlier)
        template_free(&site->templates[place]);
    else
        site->templates = mem_grow(site->templates, site->template_count++, sizeof template);
    site->templates[place] = template;
}

static int is_template_file(const struct dirent *entry)
{
    const char *dot = strrchr(entry->d_name, '.');
    return entry->d_name[0] != '.' && dot && !strcasecmp(dot, extension);
}

/* If a file is invalid text only before its first ^XA, says so in place of error number `place`. */
static void explain_driver_bytes(const char *path, struct buf *bytes, size_t place,
                                 struct errors *errors)
{
    const char *start = memmem(buf_text(bytes), bytes->length, "^XA", 3);
    size_t ahead = start ? (size_t)(start - bytes->data) : 0;
    if (!ahead || (!memchr(bytes->data, '\0', ahead) && utf8_is_ascii(bytes->data, ahead)))
        return;
    buf_drop(bytes, ahead);
    if (!utf8_convert(bytes))
        return;
    errors_truncate(errors, place);
    errors_add_at(
        errors, path, 1,
        "the %zu bytes ahead of ^XA are no text, and likely a printer driver's; delete them",
        ahead);
}

static void load_folder(struct site *site, const char *folder, struct errors *errors)
{
    struct dirent **entries;
    int count = scandir(folder, &entries, is_template_file, alphasort);
    if (count < 0) {
        errors_add_at(errors, site->config.path, 0, "template_dir %s cannot be read: %s", folder,
                      strerror(errno));
        return;
    }
    for (int i = 0; i < count; i++) {
        struct buf path = {0};
        struct buf text = {0};
        buf_printf(&path, "%s/%s", folder, entries[i]->d_name);
        size_t place = errors_end(errors);
        if (file_read_text(path.data, &text, errors))
            add_template(site, path.data, text.data, false, errors);
        else
            explain_driver_bytes(path.data, &text, place, errors);
        buf_free(&path);
        buf_free(&text);
        free(entries[i]);
    }
    free(entries);
}

static void check_printers(const struct site *site, struct errors *errors)
{
    const struct config *config = &site->config;
    for (size_t i = 0; i < config->printer_count; i++) {
        const struct printer_config *printer = &config->printers[i];
        const struct template *template = site_template(site, printer->template);
        if (!template)
            errors_add_at(errors, config->path, printer->line,
                          "printer %s: there is no template \"%s\"", printer->name,
                          printer->template);
        else if (template->dpi && template->dpi != printer->dpi)
            errors_add_at(errors, config->path, printer->line,
                          "printer %s has %d dpi, but its template is for %d", printer->name,
                          printer->dpi, template->dpi);
    }
}

struct site *site_load(const char *config_path, struct errors *errors)
{
    struct site *site = mem_alloc(sizeof *site);
    atomic_init(&site->references, 1);
    size_t errors_before = errors->count;
    config_load(config_path, &site->config, errors);
    if (site->config.token_file)
        tokens_load(site->config.token_file, &site->tokens, errors);
    for (const struct embedded_file *file = embedded_templates; file->name; file++)
        add_template(site, file->name, (const char *)file->data, true, errors);
    if (site->config.template_dir)
        load_folder(site, site->config.template_dir, errors);
    check_printers(site, errors);
    picture_load_font(site->config.font, &site->font, &site->font_errors);
    if (errors->count == errors_before)
        return site;
    site_release(site);
    return NULL;
}

struct site *site_retain(struct site *site)
{
    site->references++;
    return site;
}

void site_release(struct site *site)
{
    if (!site || --site->references)
        return;
    for (size_t i = 0; i < site->template_count; i++)
        template_free(&site->templates[i]);
    free(site->templates);
    catalogue_free(&site->catalogue);
    free(site->tag_needs);
    free(site->tokens.items);
    buf_free(&site->font);
    errors_free(&site->font_errors);
    config_free(&site->config);
    free(site);
}
