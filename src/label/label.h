/* Builds one label, with its EPC and barcodes, from a job's plan and the label's identity. */
#ifndef LABEL_LABEL_H
#define LABEL_LABEL_H

#include "label/plan.h"

struct label {
    const struct plan *plan; /* must outlive the label */
    const char *serial;      /* the EPC's serial, pointing into `epc`; or "" */
    char sequence[NUMBERING_TEXT_SIZE];
    struct bits bits; /* the encoded EPC; empty for a label with no tag */
    /* `write`, `is_copy` and `is_read_back` are 0 after label_build(); the caller may set them. */
    enum epc_write write; /* the write mode; 0 to use that of the printer or the job */
    bool is_copy;         /* a copy is printed without writing a tag */
    bool is_read_back;
    struct epc epc;
    /* The barcode: shared with the plan, or `own_data` and `own_symbols` if it differs by label. */
    const struct gs1_data *data;
    const struct symbols *symbols;
    struct gs1_data own_data;
    struct symbols own_symbols;
};

/* Builds the label with that identity (a serial, Sequence or SSCC), and checks that it fits its
 * scheme and template. Warnings are added only if label_barcode_varies(). Call label_free()
 * whatever the result. */
bool label_build(struct label *label, const struct plan *plan, const char *identity,
                 struct errors *errors, struct errors *warnings);

/* Like label_build(), for a stored label, whose EPC is given and so is not encoded again. */
bool label_rebuild(struct label *label, const struct plan *plan, const char *identity,
                   const struct bits *epc);

void label_free(struct label *label);

/* Writes the specimen's identity: the one that the job gives, or else one that is never issued. */
void label_specimen(const struct plan *plan, char identity[NUMBERING_TEXT_SIZE]);

/* Whether the barcode holds the label's identity, and so differs from label to label. */
bool label_barcode_varies(const struct plan *plan);

/* Encodes data as the GS1-128 and DataMatrix of the plan's template. False if it does not fit. */
bool label_fit_symbols(const struct plan *plan, const struct gs1_data *data,
                       struct symbols *symbols, struct errors *errors, struct errors *warnings);

#endif
