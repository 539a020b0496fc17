#include "label/summary.h"

static void add_symbol(const struct label *label, size_t first, size_t count, int module,
                       struct symbol_list *list)
{
    list->items[list->count++] = (struct symbol_summary){
        .first = (uint8_t)first,
        .count = (uint8_t)count,
        .micrometres = (uint16_t)geometry_micrometres(module, label->plan->setup.dpi),
    };
}

void summary_list_symbols(const struct label *label, struct symbol_list *list)
{
    const struct symbols *symbols = label->symbols;
    list->count = 0;
    if (!label->plan->template)
        return;
    for (const struct fit_symbol *row = symbols->rows.symbols;
         row < symbols->rows.symbols + symbols->rows.count; row++)
        add_symbol(label, row->first, row->count, row->module, list);
    if (!symbols->matrix)
        return;
    add_symbol(label, 0, label->data->count, symbols->matrix_module, list);
    list->items[list->count - 1].is_matrix = true;
}

void summary_read(const struct job *job, const struct job_setup *setup, const char *identity,
                  const struct bits *epc, struct summary *summary)
{
    struct epc *tag = &summary->epc;
    if (epc->length && epc_decode(epc, tag, "", NULL)) {
        /* An EPC of a scheme such as SGTIN+ does not hold the company prefix's length. */
        tag->prefix_length = strlen(setup->prefix);
        summary->serial = tag->family->serial ? gs1_value(&tag->data, tag->family->serial) : "";
    } else {
        identity_start(tag, NULL);
        summary->serial = gs1_find(&job->data, "00") ? "" : identity;
    }
    summary->sequence = tag_has_sequence(job, tag->scheme) ? identity : "";
    job_make_barcode(job, identity, summary->serial, &summary->data, NULL);
}
