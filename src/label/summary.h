/* What the API shows of a stored label. It is made from stored data, without planning the job. */
#ifndef LABEL_SUMMARY_H
#define LABEL_SUMMARY_H

#include "label/label.h"

struct symbol_summary {
    uint8_t first; /* the index in the barcode's data of the symbol's first element */
    uint8_t count;
    bool is_matrix;
    uint16_t micrometres; /* the width of a module */
};

struct symbol_list {
    uint8_t count;
    struct symbol_summary items[FIT_SYMBOLS_MAX + 1];
};

/* Lists a built label's symbols, to be stored; the list is empty if its plan has no template. */
void summary_list_symbols(const struct label *label, struct symbol_list *list);

struct summary {
    /* `serial` and `sequence` point into `epc` or the caller's identity; each may be "". */
    const char *serial;
    const char *sequence;
    struct gs1_data data; /* the elements of the barcode */
    struct epc epc;       /* epc.scheme is NULL for a label with no tag */
};

/* Fills `summary` from a label's stored identity and EPC; `epc` is empty if it has no tag. */
void summary_read(const struct job *job, const struct job_setup *setup, const char *identity,
                  const struct bits *epc, struct summary *summary);

#endif
