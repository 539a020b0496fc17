/* A job, checked and laid out: all that its labels have in common. planner.h makes one. It does
 * not change afterwards, so threads may share it. */
#ifndef LABEL_PLAN_H
#define LABEL_PLAN_H

#include "job/tag_plan.h"
#include "site/site.h"

/* A label's GS1-128 rows and DataMatrix, encoded and fitted to its template. */
struct symbols {
    struct fit rows;
    struct barcode_matrix *matrix; /* owned; NULL if the template has none */
    int matrix_module;             /* the DataMatrix's module, in dots */
};

struct plan {
    const struct job *job;                /* borrowed */
    struct site *site;                    /* holds a reference, for `printer` and `template` */
    const struct printer_config *printer; /* the printer that the labels are for, or NULL */
    const struct template *template;      /* NULL if a stored job can no longer be drawn */
    struct template *own_template;        /* owned; a stored layout that the site lacks, or NULL */
    struct job_setup setup;
    struct errors warnings;
    struct symbols symbols;
    struct buf user; /* what to write to the tag's user memory, as hex; or empty */

    struct tag_plan tag;
};

#endif
