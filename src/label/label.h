/* Builds one label, with its EPC and barcodes, from a job's plan and the label's identity. */
#ifndef LABEL_LABEL_H
#define LABEL_LABEL_H

#include "label/plan.h"

struct label {
    const struct plan *plan; /* must outlive the label */
    const char *serial;      /* serial points into the label; it and sequence may be "" */
    char sequence[NUMBERING_TEXT_SIZE];
    struct bits bits; /* the encoded EPC; empty for a label with no tag */
    /* How the printer treats the tag. label_build() zeroes these three; the caller may set them. */
    enum epc_write write; /* 0 takes the setting of the job or its printer */
    bool is_copy;         /* a copy is printed without writing a tag */
    bool is_read_back;
    struct epc epc;
    /* data and symbols point into the plan; or to own_ below, if the barcode holds the identity. */
    const struct gs1_data *data;
    const struct symbols *symbols;
    struct gs1_data own_data;
    struct symbols own_symbols;
};

/* Builds the label with that identity (a serial, Sequence or SSCC, as the plan's tag needs), and
 * checks that it fits its scheme and template. Warnings are added only if the label has a barcode
 * of its own. Call label_free() whatever the result. */
bool label_build(struct label *label, const struct plan *plan, const char *identity,
                 struct errors *errors, struct errors *warnings);

/* Like label_build(), for a stored label, whose EPC is given and so is not encoded again. */
bool label_rebuild(struct label *label, const struct plan *plan, const char *identity,
                   const struct bits *epc);

void label_free(struct label *label);

/* Writes a trial label's identity: the client's own, or else a sample that is never issued. */
void label_specimen(const struct plan *plan, char identity[NUMBERING_TEXT_SIZE]);

/* Whether each label of the plan has a barcode of its own. */
bool label_barcode_varies(const struct plan *plan);

/* Encodes data as the GS1-128 and DataMatrix of the plan's template. False if it does not fit. */
bool label_fit_symbols(const struct plan *plan, const struct gs1_data *data,
                       struct symbols *symbols, struct errors *errors, struct errors *warnings);

#endif
