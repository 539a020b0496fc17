#include "label/label.h"

#include <stdlib.h>

#include "base/mem.h"
#include "base/text.h"

void label_specimen(const struct plan *plan, char identity[NUMBERING_TEXT_SIZE])
{
    if (plan->tag.own_field)
        memcpy(identity, plan->tag.own, NUMBERING_TEXT_SIZE);
    else
        numbering_format(plan->tag.kind, plan->setup.prefix, 0, 0, identity);
}

bool label_barcode_varies(const struct plan *plan)
{
    return plan->job->sscc_auto || plan->job->add_sequence || plan->job->add_serial;
}

bool label_fit_symbols(const struct plan *plan, const struct gs1_data *data,
                       struct symbols *symbols, struct errors *errors, struct errors *warnings)
{
    const struct template *template = plan->template;
    int dpi = plan->setup.dpi;
    if (template->barcode && !fit_rows(data, &template->barcode->symbol, plan->job->split, dpi,
                                       &symbols->rows, errors, warnings))
        return false;
    if (!template->matrix)
        return true;
    symbols->matrix = mem_alloc(sizeof *symbols->matrix);
    symbols->matrix_module =
        fit_matrix(data, &template->matrix->symbol, dpi, symbols->matrix, errors, warnings);
    return symbols->matrix_module != 0;
}

static bool build_tag(struct label *label, const char *identity, struct errors *errors)
{
    const struct tag_plan *tag = &label->plan->tag;
    if (!tag_complete(tag, identity, &label->epc, errors))
        return false;
    const struct epc_family *family = label->epc.family;
    if (family && family->serial)
        label->serial = gs1_value(&label->epc.data, family->serial);
    if (tag->kind == NUMBERING_SEQUENCE || tag->kind == NUMBERING_STEP_ONE)
        TEXT_SET(label->sequence, identity);
    return true;
}

static bool build_barcode(struct label *label, const char *identity, struct errors *errors,
                          struct errors *warnings)
{
    const struct plan *plan = label->plan;
    struct gs1_data *data = &label->own_data;
    label->data = data;
    label->symbols = &label->own_symbols;
    if (!job_make_barcode(plan->job, identity, label->serial, data, errors))
        return false;
    return !plan->template || label_fit_symbols(plan, data, &label->own_symbols, errors, warnings);
}

static bool begin(struct label *label, const struct plan *plan, const char *identity,
                  struct errors *errors)
{
    *label = (struct label){
        .plan = plan, .serial = "", .data = &plan->job->data, .symbols = &plan->symbols};
    return build_tag(label, identity, errors);
}

bool label_build(struct label *label, const struct plan *plan, const char *identity,
                 struct errors *errors, struct errors *warnings)
{
    const char *field = plan->tag.own_field ? plan->tag.own_field : "tag.scheme";
    return begin(label, plan, identity, errors) &&
           (!label->epc.scheme || epc_encode(&label->epc, &label->bits, field, errors)) &&
           (!label_barcode_varies(plan) || build_barcode(label, identity, errors, warnings));
}

bool label_rebuild(struct label *label, const struct plan *plan, const char *identity,
                   const struct bits *epc)
{
    bool is_whole = begin(label, plan, identity, NULL);
    label->bits = *epc;
    return is_whole && (!label_barcode_varies(plan) || build_barcode(label, identity, NULL, NULL));
}

void label_free(struct label *label)
{
    free(label->own_symbols.matrix);
    label->own_symbols.matrix = NULL;
}
