#include "label/label.h"

#include <stdlib.h>

#include "base/mem.h"
#include "base/text.h"

void label_specimen(const struct plan *plan, char identity[ISSUE_TEXT_SIZE])
{
    if (plan->tag.own_field)
        memcpy(identity, plan->tag.own, ISSUE_TEXT_SIZE);
    else
        issue_format(plan->tag.kind, plan->setup.prefix, 0, 0, identity);
}

bool label_barcode_varies(const struct plan *plan)
{
    return plan->job.sscc_auto || plan->job.add_sequence || plan->job.add_serial;
}

bool label_lay_out(const struct plan *plan, const struct gs1_data *data, struct layout *layout,
                   struct faults *faults, struct faults *warnings)
{
    const struct template *template = plan->template;
    int dpi = plan->setup.dpi;
    if (template->barcode &&
        !fit_rows(data, &template->barcode->symbol, dpi, &layout->rows, faults, warnings))
        return false;
    if (!template->matrix)
        return true;
    layout->matrix = mem_alloc(sizeof *layout->matrix);
    layout->matrix_module =
        fit_matrix(data, &template->matrix->symbol, dpi, layout->matrix, faults, warnings);
    return layout->matrix_module != 0;
}

static bool build_tag(struct label *label, const char *identity, struct faults *faults)
{
    const struct tag_plan *tag = &label->plan->tag;
    if (!tag_complete(tag, identity, &label->epc, faults))
        return false;
    const struct epc_family *family = label->epc.family;
    if (family && family->serial)
        label->serial = gs1_value(&label->epc.data, family->serial);
    if (tag->kind == ISSUE_SEQUENCE || tag->kind == ISSUE_STEP_ONE)
        TEXT_SET(label->sequence, identity);
    return !label->epc.scheme || epc_encode(&label->epc, &label->bits,
                                            tag->own_field ? tag->own_field : "tag.scheme", faults);
}

static bool build_barcode(struct label *label, const char *identity, struct faults *faults,
                          struct faults *warnings)
{
    const struct plan *plan = label->plan;
    struct gs1_data *data = &label->own_data;
    gs1_copy(data, &plan->job.data);
    label->data = data;
    label->layout = &label->own_layout;
    for (size_t i = 0; plan->job.sscc_auto && i < data->count; i++)
        if (!strcmp(data->items[i].code, "00"))
            TEXT_SET(data->items[i].value, identity);
    if (plan->job.add_serial && !gs1_add(data, "21", label->serial, "barcode.add", faults))
        return false;
    if (plan->job.add_sequence && !gs1_add(data, "90", label->sequence, "barcode.add", faults))
        return false;
    return !plan->template || label_lay_out(plan, data, &label->own_layout, faults, warnings);
}

bool label_build(struct label *label, const struct plan *plan, const char *identity,
                 struct faults *faults, struct faults *warnings)
{
    memset(label, 0, offsetof(struct label, epc));
    label->plan = plan;
    label->serial = "";
    label->data = &plan->job.data;
    label->layout = &plan->layout;
    label->own_layout.rows.count = 0;
    label->own_layout.matrix = NULL;
    return build_tag(label, identity, faults) &&
           (!label_barcode_varies(plan) || build_barcode(label, identity, faults, warnings));
}

void label_free(struct label *label)
{
    free(label->own_layout.matrix);
    label->own_layout.matrix = NULL;
}
