/* What is reported of a label. It comes from the record alone: nothing is planned or drawn. */
#ifndef LABEL_SUMMARY_H
#define LABEL_SUMMARY_H

#include "label/label.h"

struct symbol_summary {
    uint8_t first; /* elements of the barcode's data */
    uint8_t count;
    bool is_matrix;
    uint16_t micrometres; /* of a module */
};

struct symbol_list {
    uint8_t count;
    struct symbol_summary items[FIT_SYMBOLS_MAX + 1];
};

/* The symbols of a built label, for the record; none if its plan has no template. */
void summary_list_symbols(const struct label *label, struct symbol_list *list);

struct summary {
    /* These two point into the summary or the identity, and may be "". */
    const char *serial;
    const char *sequence;
    struct gs1_data data; /* the barcode's */
    struct epc epc;       /* its scheme is NULL for a label with no tag */
};

/* Reads a label's recorded identity and EPC, which is empty for a label with no tag. */
void summary_read(const struct job *job, const struct job_setup *setup, const char *identity,
                  const struct bits *epc, struct summary *summary);

#endif
