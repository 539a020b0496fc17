#include "label/planner.h"

#include <stdlib.h>

#include "base/mem.h"
#include "base/text.h"
#include "label/render.h"
#include "label/rfid.h"

struct plan *planner_new(struct site *site)
{
    /* Most of a plan is room for elements, which need no clearing. */
    struct plan *plan = mem_resize(NULL, sizeof *plan);
    memset(plan, 0, offsetof(struct plan, job));
    job_init(&plan->job);
    plan->site = site_retain(site);
    return plan;
}

void planner_free(struct plan *plan)
{
    if (!plan)
        return;
    job_free(&plan->job);
    faults_free(&plan->warnings);
    free(plan->layout.matrix);
    site_release(plan->site);
    free(plan);
}

static void find_printer(struct plan *plan, struct faults *faults)
{
    const struct config *config = &plan->site->config;
    const char *name = plan->job.printer;
    plan->printer = config_printer(config, name);
    if (plan->printer || !*name)
        return;
    struct text_nearest nearest = {.typed = name};
    for (size_t i = 0; i < config->printer_count; i++)
        text_nearest_offer(&nearest, config->printers[i].name);
    faults_add(faults, "printer", "unknown_printer", "the config has no printer \"%s\"; %s%s", name,
               nearest.name ? "the nearest is " : "add a [printer] section, or leave the field out",
               nearest.name ? nearest.name : "");
}

static void choose_setup(struct plan *plan, struct faults *faults)
{
    const struct job *job = &plan->job;
    const struct printer_config *printer = plan->printer;
    const char *fallback = printer ? printer->template : CONFIG_DEFAULT_TEMPLATE;
    TEXT_SET(plan->setup.template, job->template[0] ? job->template : fallback);
    plan->setup.dpi = printer ? printer->dpi : job->dpi ? job->dpi : 203;
    if (printer && job->dpi && job->dpi != printer->dpi)
        faults_add(faults, "dpi", "conflict", "it is %d here, but printer %s has %d; leave it out",
                   job->dpi, printer->name, printer->dpi);
    if (job->expires_in && !job->printer[0])
        faults_add(faults, "expires_in", "conflict",
                   "only a printer's queue expires; give printer, or leave it out");
    if (job->lock == LOCK_PASSWORD && !(printer && printer->access_password))
        faults_add(faults, "tag.lock", "no_password",
                   "\"lock\" needs a printer with access_password in the config; \"permanent\" "
                   "needs none");
}

static void find_template(struct plan *plan, struct faults *faults)
{
    const struct site *site = plan->site;
    const char *name = plan->setup.template;
    const struct template *template = site_template(site, name);
    if (!template) {
        struct text_nearest nearest = {.typed = name};
        for (size_t i = 0; i < site->template_count; i++)
            text_nearest_offer(&nearest, site->templates[i].name);
        faults_add(faults, "template", "unknown_template",
                   "there is no template \"%s\"; the nearest is %s", name, nearest.name);
    } else if (template->dpi && template->dpi != plan->setup.dpi) {
        faults_add(faults, "template", "conflict", "%s is made for %d dpi, not %d", name,
                   template->dpi, plan->setup.dpi);
    } else if (plan->tag.epc.scheme && !template->rfid) {
        faults_add(
            faults, "template", "conflict",
            "%s has no {{rfid}}, so it writes no tag; add that, or set tag.scheme to \"none\"",
            name);
    } else {
        plan->template = template;
    }
}

static void warn_of_oddities(struct plan *plan)
{
    for (size_t i = 0; i < plan->job.text_count; i++) {
        const char *name = plan->job.texts[i].name;
        if (template_has_text(plan->template, name))
            continue;
        struct buf field = {0};
        buf_printf(&field, "text.%s", name);
        faults_add(&plan->warnings, field.data, "unused_text",
                   "template %s has no text \"%s\", so it is not printed", plan->template->name,
                   name);
        buf_free(&field);
    }
    const struct gs1_element *weight = gs1_net_weight(&plan->job.data);
    if (weight && text_is_all(weight->value, "0"))
        faults_add(&plan->warnings, weight->field, "zero_weight",
                   "the net weight is zero; check the scale");
}

/* The pairing rules see the barcode as it will be printed, with any added serial. */
static void check_pairs(const struct plan *plan, struct faults *faults)
{
    struct gs1_data data;
    gs1_copy(&data, &plan->job.data);
    if (plan->job.add_serial)
        gs1_add(&data, "21", NULL, "barcode.add", NULL);
    gs1_check_exclusions(&data, faults);
    if (!faults_name(faults, "gtin") || gs1_find(&data, "01"))
        gs1_check_partners(&data, faults);
}

/* Builds and draws one label, so that every later one is known to work. */
static bool try_specimen(struct plan *plan, bool tag_is_ready, struct faults *faults,
                         struct buf *zpl)
{
    if (!gs1_is_valid(&plan->job.data))
        return false;
    bool laid_out = plan->template &&
                    (label_barcode_varies(plan) ||
                     label_lay_out(plan, &plan->job.data, &plan->layout, faults, &plan->warnings));
    if (!tag_is_ready)
        return false;
    char identity[ISSUE_TEXT_SIZE];
    label_specimen(plan, identity);
    struct label label;
    bool valid = label_build(&label, plan, identity, faults, &plan->warnings) && laid_out;
    if (valid) {
        warn_of_oddities(plan);
        render_zpl(&label, NULL, zpl, &plan->warnings);
    }
    /* A stored job stays readable when smaller tags are loaded. */
    if (faults != &plan->warnings && label.bits.length <= BITS_MAX)
        rfid_fits(&label, faults);
    label_free(&label);
    return valid;
}

bool planner_check(struct plan *plan, struct faults *faults, struct buf *specimen)
{
    const struct job *job = &plan->job;
    find_printer(plan, faults);
    choose_setup(plan, faults);
    bool chosen = tag_choose(job, &plan->tag, faults) && !faults_name(faults, "tag.scheme");
    check_pairs(plan, faults);
    find_template(plan, faults);
    bool has_prefix = chosen && !faults_name(faults, "company_prefix_length") &&
                      tag_find_prefix(job, &plan->tag, &plan->site->config, &plan->setup, faults);
    bool filled = chosen && tag_fill(job, &plan->setup, &plan->tag, faults, &plan->warnings);
    return try_specimen(plan, has_prefix && filled, faults, specimen) && !faults->count;
}

void planner_restore(struct plan *plan)
{
    plan->printer = config_printer(&plan->site->config, plan->job.printer);
    tag_choose(&plan->job, &plan->tag, NULL);
    tag_fill(&plan->job, &plan->setup, &plan->tag, NULL, &plan->warnings);
    find_template(plan, &plan->warnings);
    if (!try_specimen(plan, true, &plan->warnings, NULL))
        plan->template = NULL;
}
