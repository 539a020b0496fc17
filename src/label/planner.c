#include "label/planner.h"

#include <stdlib.h>

#include "base/mem.h"
#include "base/text.h"
#include "job/doubts.h"
#include "job/recall.h"
#include "job/user_memory.h"
#include "label/render.h"
#include "label/rfid.h"
#include "layout/template_parse.h"

struct plan *planner_new(struct site *site, const struct job *job)
{
    /* Most of a plan is room for elements, which need no clearing. */
    struct plan *plan = mem_resize(NULL, sizeof *plan);
    memset(plan, 0, offsetof(struct plan, tag));
    plan->job = job;
    plan->site = site_retain(site);
    return plan;
}

void planner_free(struct plan *plan)
{
    if (!plan)
        return;
    faults_free(&plan->warnings);
    free(plan->symbols.matrix);
    buf_free(&plan->user);
    if (plan->own_template)
        template_free(plan->own_template);
    free(plan->own_template);
    site_release(plan->site);
    free(plan);
}

const struct printer_config *planner_find_printer(const struct config *config, const char *name,
                                                  const char *field, struct faults *faults)
{
    const struct printer_config *printer = config_printer(config, name);
    if (printer || !*name)
        return printer;
    struct text_nearest nearest = {.typed = name};
    for (size_t i = 0; i < config->printer_count; i++)
        text_nearest_offer(&nearest, config->printers[i].name);
    faults_add(faults, field, "unknown_printer", "the config has no printer \"%.40s\"; %s%s", name,
               nearest.name ? "the nearest is " : "add a [printer] section, or leave the field out",
               nearest.name ? nearest.name : "");
    return NULL;
}

static void choose_setup(struct plan *plan, struct faults *faults)
{
    const struct job *job = plan->job;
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
    if (job->write && job->printer[0])
        faults_add(faults, "tag.write", "conflict",
                   "a printer has its own setting, epc_write; leave tag.write out");
    if (job->lock == LOCK_PASSWORD && !(printer && printer->access_password))
        faults_add(faults, "tag.lock", "no_password",
                   "\"lock\" needs a printer with access_password in the config; \"permanent\" "
                   "needs none");
}

/* template is NULL where there is none of the setup's name. */
static void take_template(struct plan *plan, const struct template *template, struct faults *faults)
{
    const struct site *site = plan->site;
    const char *name = plan->setup.template;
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
    for (size_t i = 0; i < plan->job->texts.count; i++) {
        const char *name = plan->job->texts.items[i].name;
        if (template_has_text(plan->template, name))
            continue;
        struct buf field = {0};
        buf_printf(&field, "text.%s", name);
        faults_add(&plan->warnings, field.data, "unused_text",
                   "template %s has no text \"%s\", so it is not printed", plan->template->name,
                   name);
        buf_free(&field);
    }
    const struct gs1_element *weight = gs1_net_weight(&plan->job->data);
    if (weight && text_is_all(weight->value, "0"))
        faults_add(&plan->warnings, weight->field, "zero_weight",
                   "the net weight is zero; check the scale");
}

/* The pairing rules see the barcode as it will be printed, with any added serial. */
static void check_pairs(const struct plan *plan, struct faults *faults)
{
    struct gs1_data data;
    gs1_copy(&data, &plan->job->data);
    if (plan->job->add_serial)
        gs1_add(&data, "21", NULL, "barcode.add", NULL);
    gs1_check_exclusions(&data, faults);
    if (!faults_mention(faults, "gtin") || gs1_find(&data, "01"))
        gs1_check_partners(&data, faults);
}

/* Adds each warning whose kind the plan does not have yet, and frees the list. */
static void merge_warnings(struct plan *plan, struct faults *found)
{
    for (size_t at = 0; at < found->count; at++) {
        const struct fault *warning = &found->items[at];
        bool is_known = false;
        for (size_t i = 0; i < plan->warnings.count; i++)
            is_known |= !strcmp(plan->warnings.items[i].code, warning->code) &&
                        !strcmp(plan->warnings.items[i].field, warning->field);
        if (!is_known)
            faults_add(&plan->warnings, warning->field, warning->code, "%s", warning->message);
    }
    faults_free(found);
}

/* The specimen's identity is the narrowest of all in bars. */
static void try_hard_cases(const struct plan *plan, struct faults *faults, struct faults *found)
{
    char identity[NUMBERING_TEXT_SIZE];
    bool fits = !plan->tag.own_field && label_barcode_varies(plan);
    for (int i = 0; fits && numbering_hard_case(plan->tag.kind, i, identity); i++) {
        struct label label;
        fits = label_build(&label, plan, identity, faults, found) &&
               render_try(&label, NULL, faults, found, NULL);
        label_free(&label);
    }
}

/* Builds and draws one label. Call label_free() whatever the result. */
static bool try_specimen(struct plan *plan, struct label *label, struct faults *faults,
                         struct faults *later, struct buf *zpl)
{
    char identity[NUMBERING_TEXT_SIZE];
    label_specimen(plan, identity);
    if (!label_build(label, plan, identity, faults, &plan->warnings) || !plan->template)
        return false;
    warn_of_oddities(plan);
    return render_try(label, zpl, faults, &plan->warnings, plan->tag.own_field ? NULL : later);
}

/* Fits a barcode that all labels share. If it does not fit, the plan is left without a template. */
static void fit_shared_barcode(struct plan *plan, struct faults *faults)
{
    if (plan->template && !label_barcode_varies(plan) &&
        !label_fit_symbols(plan, &plan->job->data, &plan->symbols, faults, &plan->warnings))
        plan->template = NULL;
}

/* For each fault from that place on that says that the EPC cannot hold an attribute. */
static void offer_user_memory(const struct job *job, struct faults *faults, size_t place)
{
    for (; place < faults_end(faults); place++)
        if (strstr(faults->items[place].message, "tag.ais") ||
            !strcmp(faults->items[place].code, "tag_too_small"))
            faults_extend(faults, place,
                          job->user[0]
                              ? ". With tag.ais [], the attributes go only where tag.user puts them"
                              : ". On tags with user memory, tag.user true and tag.ais [] put "
                                "the attributes there instead");
}

/* So that every label of the job is known to work. */
static void try_labels(struct plan *plan, struct faults *faults, struct buf *zpl)
{
    struct label label;
    size_t place = faults_end(faults);
    struct faults later = {0};
    if (try_specimen(plan, &label, faults, &later, zpl))
        try_hard_cases(plan, faults, &later);
    merge_warnings(plan, &later);
    if (label.bits.length <= BITS_MAX)
        rfid_fits(&label, faults);
    offer_user_memory(plan->job, faults, place);
    label_free(&label);
}

bool planner_check(struct plan *plan, struct faults *faults, struct buf *specimen)
{
    const struct job *job = plan->job;
    plan->printer = planner_find_printer(&plan->site->config, job->printer, "printer", faults);
    choose_setup(plan, faults);
    bool chosen = tag_choose(job, &plan->tag, faults) && !faults_mention(faults, "tag.scheme");
    if (job->pallet[0] && !faults->count && !recall_is_for_cases(job))
        faults_add(faults, "pallet", "conflict",
                   "only cases go on a pallet, and a case has a gtin and is past step one; leave "
                   "pallet out. A pallet's own label comes from POST /v1/pallets/ID/close");
    check_pairs(plan, faults);
    take_template(plan, site_template(plan->site, plan->setup.template), faults);
    bool has_prefix = chosen && !faults_mention(faults, "company_prefix_length") &&
                      tag_find_prefix(job, &plan->tag, &plan->site->config, &plan->setup, faults);
    size_t place = faults_end(faults);
    bool filled = chosen && tag_fill(job, &plan->setup, &plan->tag, faults, &plan->warnings);
    if (!filled && plan->tag.kind == NUMBERING_SEQUENCE)
        offer_user_memory(job, faults, place);
    if (user_memory_write(job, &plan->user, faults))
        rfid_user_fits(plan, faults);
    if (!gs1_is_valid(&job->data))
        return false;
    fit_shared_barcode(plan, faults);
    if (has_prefix && filled)
        try_labels(plan, faults, specimen);
    faults_copy(&plan->warnings, &job->warnings);
    doubts_find(job, &plan->tag, config_today(&plan->site->config), &plan->warnings);
    return !faults->count;
}

bool planner_refuse_warnings(const struct config *config, const struct faults *warnings,
                             struct faults *faults)
{
    for (size_t i = 0; i < warnings->count; i++) {
        const struct fault *warning = &warnings->items[i];
        if (config_refuses(config, warning->code))
            faults_add(faults, warning->field, warning->code, "%s (refused by refuse_warnings)",
                       warning->message);
    }
    return !faults->count;
}

static const struct template *restore_template(struct plan *plan, const char *source)
{
    const struct template *current = site_template(plan->site, plan->setup.template);
    if (!source || (current && !strcmp(current->source, source)))
        return current;
    plan->own_template = mem_alloc(sizeof *plan->own_template);
    TEXT_SET(plan->own_template->name, plan->setup.template);
    return template_parse_stored(source, plan->own_template) ? plan->own_template : NULL;
}

void planner_restore(struct plan *plan, const struct job_setup *setup, const char *source)
{
    plan->setup = *setup;
    tag_choose(plan->job, &plan->tag, NULL);
    tag_fill(plan->job, setup, &plan->tag, NULL, &plan->warnings);
    user_memory_write(plan->job, &plan->user, NULL);
    take_template(plan, restore_template(plan, source), &plan->warnings);
    fit_shared_barcode(plan, &plan->warnings);
    struct label label;
    if (!try_specimen(plan, &label, &plan->warnings, NULL, NULL))
        plan->template = NULL;
    label_free(&label);
}
