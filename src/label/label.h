/* One label: a plan and an identity. */
#ifndef LABEL_LABEL_H
#define LABEL_LABEL_H

#include "label/plan.h"

struct label {
    const struct plan *plan; /* must outlive the label */
    const char *serial;      /* these two point into the label, and may be "" */
    char sequence[ISSUE_TEXT_SIZE];
    struct bits bits; /* empty without a tag */
    struct epc epc;
    /* The plan's, unless the barcode holds the identity. */
    const struct gs1_data *data;
    const struct layout *layout;
    struct gs1_data own_data;
    struct layout own_layout;
};

/* Builds the label and checks that it fits its scheme and its template. identity is what the plan's
 * kind of identity takes. Call label_free() whatever the result. Warnings are only those of a
 * barcode that differs from the plan's. */
bool label_build(struct label *label, const struct plan *plan, const char *identity,
                 struct faults *faults, struct faults *warnings);
void label_free(struct label *label);

/* The caller's own identity, or else the specimen of an issued one. */
void label_specimen(const struct plan *plan, char identity[ISSUE_TEXT_SIZE]);

/* Whether each label of the plan has a barcode of its own. */
bool label_barcode_varies(const struct plan *plan);

/* Fits data into the plan's template. */
bool label_lay_out(const struct plan *plan, const struct gs1_data *data, struct layout *layout,
                   struct faults *faults, struct faults *warnings);

#endif
