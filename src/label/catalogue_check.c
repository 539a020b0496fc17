#include "label/catalogue_check.h"

#include <stdlib.h>

#include "base/mem.h"
#include "base/text.h"
#include "input/job_input.h"
#include "label/label.h"
#include "label/planner.h"

/* Returns the size in bits, rounded up to words, of each of the plan's EPCs; 0 with no tag. */
static size_t measure_epc(const struct plan *plan)
{
    char identity[NUMBERING_TEXT_SIZE];
    label_specimen(plan, identity);
    struct epc epc;
    struct bits bits;
    bool has_tag = tag_complete(&plan->tag, identity, &epc, NULL) && epc.scheme &&
                   epc_encode(&epc, &bits, "", NULL);
    return has_tag ? 16 * bits_words(&bits) : 0;
}

/* Returns what a checked plan needs of a tag. `is_for_any`: the product names no printer. */
static struct tag_need measure_tag_need(const struct plan *plan, bool is_for_any)
{
    int named =
        plan->printer ? (int)(plan->printer - plan->site->config.printers) : TAG_NEED_NO_PRINTER;
    return (struct tag_need){.printer = is_for_any ? TAG_NEED_ANY_PRINTER : named,
                             .epc_bits = (uint16_t)measure_epc(plan),
                             .user_bits = (uint16_t)(4 * plan->user.length),
                             .lock = (uint8_t)plan->job->lock};
}

bool tag_need_concerns(const struct tag_need *need, const struct site *site,
                       const struct printer_config *printer)
{
    return need->printer == TAG_NEED_ANY_PRINTER ||
           need->printer == printer - site->config.printers;
}

enum {
    REMARKS_MAX = 20,      /* the most remarks that are logged for one warning code */
    TYPO_DISTANCE_MAX = 4, /* the greatest text_nearest distance that counts as a typo */
};

/* Counts the products that get one warning code. */
struct tally {
    const char *code;
    size_t count;
    size_t last_remark; /* the index in catalogue.remarks of this code's last remark */
};

struct trial {
    struct site *site;
    int today;
    /* One printer for each kind, by are_alike(). The last on which a trial job passed is first. */
    const struct printer_config **printers;
    size_t printer_count;
    struct tally *tallies;
    size_t tally_count;
    struct errors *errors;
};

struct outcome {
    struct errors errors;
    struct errors warnings;
    char weight[JOB_WEIGHT_SIZE];
    const struct printer_config *printer; /* the one tried, if the product names none; or NULL */
    struct tag_need need;
};

static void free_outcome(struct outcome *outcome)
{
    errors_free(&outcome->errors);
    errors_free(&outcome->warnings);
}

static bool are_alike(const struct printer_config *one, const struct printer_config *other)
{
    return one->dpi == other->dpi && one->tag_bits == other->tag_bits &&
           one->user_bits == other->user_bits && !strcmp(one->template, other->template) &&
           !one->access_password == !other->access_password;
}

static void list_printers(struct trial *trial)
{
    const struct config *config = &trial->site->config;
    trial->printers = mem_alloc((config->printer_count + 1) * sizeof(struct printer_config *));
    for (size_t i = 0; i < config->printer_count; i++) {
        size_t known = 0;
        while (known < trial->printer_count &&
               !are_alike(trial->printers[known], &config->printers[i]))
            known++;
        if (known == trial->printer_count)
            trial->printers[trial->printer_count++] = &config->printers[i];
    }
}

/* Makes errors of the warnings that the setting refuse_warnings lists. Two codes are exempt, since
 * they depend on the real job and its day, not on the product. */
static void refuse_warnings(const struct config *config, struct outcome *outcome)
{
    for (size_t i = 0; i < outcome->warnings.count; i++) {
        struct errors one = {.items = &outcome->warnings.items[i], .count = 1};
        if (text_word_index("fixed_measure date_unlikely", one.items->code) < 0)
            planner_refuse_warnings(config, &one, &outcome->errors);
    }
}

static void plan_on(const struct trial *trial, const struct job *job, struct outcome *outcome)
{
    struct plan *plan = planner_new(trial->site, job);
    if (planner_check(plan, &outcome->errors, NULL))
        outcome->need = measure_tag_need(plan, outcome->printer != NULL);
    outcome->warnings = plan->warnings;
    plan->warnings = (struct errors){0};
    planner_free(plan);
    refuse_warnings(&trial->site->config, outcome);
}

/* Plans the job; if it names no printer, on each until one passes. Else the first's errors stay. */
static void plan_on_any(struct trial *trial, struct job *job, struct outcome *outcome)
{
    bool is_free = !job->printer[0] && !job->write && !outcome->errors.count;
    size_t count = is_free ? trial->printer_count : 0;
    outcome->printer = count ? trial->printers[0] : NULL;
    if (count)
        TEXT_SET(job->printer, outcome->printer->name);
    plan_on(trial, job, outcome);
    for (size_t i = 1; i < count && outcome->errors.count; i++) {
        struct outcome other = {.printer = trial->printers[i]};
        TEXT_SET(job->printer, other.printer->name);
        plan_on(trial, job, &other);
        free_outcome(other.errors.count ? &other : outcome);
        if (outcome->errors.count)
            continue;
        *outcome = other;
        trial->printers[i] = trial->printers[0];
        trial->printers[0] = other.printer;
    }
}

static void try_product(struct trial *trial, const char *sku, enum draft_trial weight,
                        struct outcome *outcome)
{
    *outcome = (struct outcome){0};
    cJSON *json = cJSON_CreateObject();
    cJSON_AddStringToObject(json, "sku", sku);
    struct job *job = job_new();
    struct job_input input = {NULL, &trial->site->catalogue, trial->today, weight};
    job_input_read(json, &input, job, &outcome->errors);
    plan_on_any(trial, job, outcome);
    TEXT_SET(outcome->weight, job->weight);
    job_free(job);
    cJSON_Delete(json);
}

static void add_product_error(const struct trial *trial, const struct product *product,
                              const struct outcome *outcome, const struct error *error,
                              struct errors *list)
{
    const struct catalogue *catalogue = &trial->site->catalogue;
    bool is_about_room = strstr(error->code, "too_long") || !strcmp(error->field, "weight");
    bool is_about_text = text_starts_any_case(error->field, "text.");
    struct buf message = {0};
    if (is_about_room && !is_about_text && outcome->weight[0])
        buf_printf(&message, "at %s, ", outcome->weight);
    if (is_about_room && outcome->printer && trial->printer_count > 1)
        buf_printf(&message, "on printer %s, ", outcome->printer->name);
    buf_add_text(&message, error->message);
    catalogue_add_error(catalogue, product->line, catalogue_sku(catalogue, product), error->field,
                        message.data, list);
    buf_free(&message);
}

/* Adds a product's warning to the remarks; after REMARKS_MAX with its code, only counts it. */
static void add_remark(struct trial *trial, const struct product *product,
                       const struct outcome *outcome, const struct error *warning)
{
    struct errors *remarks = &trial->site->catalogue.remarks;
    size_t kind = 0;
    while (kind < trial->tally_count && strcmp(trial->tallies[kind].code, warning->code) != 0)
        kind++;
    if (kind == trial->tally_count)
        trial->tallies = mem_grow(trial->tallies, trial->tally_count++, sizeof *trial->tallies);
    struct tally *tally = &trial->tallies[kind];
    tally->code = warning->code;
    if (++tally->count > REMARKS_MAX)
        return;
    tally->last_remark = remarks->count;
    add_product_error(trial, product, outcome, warning, remarks);
    errors_extend(remarks, tally->last_remark, " (");
    errors_extend(remarks, tally->last_remark, warning->code);
    errors_extend(remarks, tally->last_remark, ")");
}

/* Tries a product at its greatest weight. If only that weight fails, it gets a remark, not an
 * error: without max_weight, it is the barcode's limit, which real cases may never reach. */
static void check_product(struct trial *trial, const struct product *product)
{
    const char *sku = catalogue_sku(&trial->site->catalogue, product);
    struct outcome outcome;
    try_product(trial, sku, DRAFT_HEAVIEST, &outcome);
    if (outcome.errors.count) {
        struct outcome heavy = outcome;
        try_product(trial, sku, DRAFT_LIGHTEST, &outcome);
        errors_extend(&heavy.errors, 0, "; or give a max_weight at which it fits");
        if (!outcome.errors.count)
            add_remark(trial, product, &heavy, heavy.errors.items);
        free_outcome(&heavy);
    }
    for (size_t i = 0; i < outcome.errors.count; i++)
        add_product_error(trial, product, &outcome, &outcome.errors.items[i], trial->errors);
    for (size_t i = 0; !outcome.errors.count && i < outcome.warnings.count; i++)
        add_remark(trial, product, &outcome, &outcome.warnings.items[i]);
    trial->site->tag_needs[product - trial->site->catalogue.products] = outcome.need;
    free_outcome(&outcome);
}

static void check_text_column(const struct site *site, const struct catalogue_column *column,
                              struct errors *errors)
{
    struct text_nearest nearest = {.typed = column->name + strlen("text.")};
    for (const struct template *template = site->templates;
         template <site->templates + site->template_count; template ++)
        for (size_t i = 0; i < template->text_count; i++)
            text_nearest_offer(&nearest, template->texts[i]);
    if (nearest.distance && nearest.distance <= TYPO_DISTANCE_MAX &&
        strlen(nearest.typed) > TYPO_DISTANCE_MAX + 1)
        errors_add_at(
            errors, site->catalogue.path, site->catalogue.header_line,
            "column %zu (%s) looks like a mistake for text.%s, since no template has that "
            "text",
            column->place + 1, column->name, nearest.name);
}

static void add_counts(const struct trial *trial)
{
    for (size_t i = 0; i < trial->tally_count; i++) {
        const struct tally *tally = &trial->tallies[i];
        struct buf more = {0};
        if (tally->count > REMARKS_MAX)
            buf_printf(&more, "; and %zu more like it", tally->count - REMARKS_MAX);
        errors_extend(&trial->site->catalogue.remarks, tally->last_remark, buf_text(&more));
        buf_free(&more);
    }
}

void catalogue_check_products(struct site *site, struct errors *errors)
{
    const struct catalogue *catalogue = &site->catalogue;
    struct trial trial = {.site = site, .today = config_today(&site->config), .errors = errors};
    free(site->tag_needs);
    site->tag_needs = mem_alloc(catalogue->count * sizeof *site->tag_needs);
    list_printers(&trial);
    for (size_t i = 0; i < catalogue->column_count; i++)
        if (text_starts_any_case(catalogue->columns[i].name, "text."))
            check_text_column(site, &catalogue->columns[i], errors);
    for (size_t i = 0; i < catalogue->count && errors_have_room(errors); i++)
        check_product(&trial, &catalogue->products[i]);
    add_counts(&trial);
    free(trial.tallies);
    free(trial.printers);
}
