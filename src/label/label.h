/* One label: a plan and an identity. */
#ifndef LABEL_LABEL_H
#define LABEL_LABEL_H

#include "label/plan.h"

struct label {
    const struct plan *plan; /* must outlive the label */
    const char *serial;      /* these two point into the label, and may be "" */
    char sequence[NUMBERING_TEXT_SIZE];
    struct bits bits; /* empty without a tag */
    /* What the printer does with the tag. A label is built with all three at 0. */
    enum epc_write write; /* if 0, as the job or its printer says */
    bool is_copy;         /* it writes none */
    bool is_read_back;
    struct epc epc;
    /* The plan's, unless the barcode holds the identity. */
    const struct gs1_data *data;
    const struct symbols *symbols;
    struct gs1_data own_data;
    struct symbols own_symbols;
};

/* Builds the label and checks that it fits its scheme and its template. identity is what the plan's
 * kind of identity takes. Call label_free() whatever the result. Warnings are only those of a
 * barcode that differs from the plan's. */
bool label_build(struct label *label, const struct plan *plan, const char *identity,
                 struct errors *errors, struct errors *warnings);

/* The same for a label whose EPC is on record, and so is not encoded again. */
bool label_rebuild(struct label *label, const struct plan *plan, const char *identity,
                   const struct bits *epc);

void label_free(struct label *label);

/* The caller's own identity, or else the specimen of an issued one. */
void label_specimen(const struct plan *plan, char identity[NUMBERING_TEXT_SIZE]);

/* Whether each label of the plan has a barcode of its own. */
bool label_barcode_varies(const struct plan *plan);

/* Fits data into the plan's template. */
bool label_fit_symbols(const struct plan *plan, const struct gs1_data *data,
                       struct symbols *symbols, struct errors *errors, struct errors *warnings);

#endif
