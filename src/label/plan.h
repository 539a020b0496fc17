/* A job, checked and laid out: all that its labels have in common. planner.h makes one. It does
 * not change afterwards, so threads may share it. */
#ifndef LABEL_PLAN_H
#define LABEL_PLAN_H

#include "job/tag_plan.h"
#include "site/site.h"

/* The symbols of a label. */
struct symbols {
    struct fit rows;
    struct barcode_matrix *matrix; /* owned; NULL if the template has none */
    int matrix_module;
};

struct plan {
    const struct job *job;                /* borrowed */
    struct site *site;                    /* a reference, which keeps the next two alive */
    const struct printer_config *printer; /* the one that its labels are for, or NULL */
    const struct template *template;      /* NULL if a stored job can no longer be drawn */
    struct template *own_template;        /* a stored job's, where the site no longer has it */
    struct job_setup setup;
    struct errors warnings;
    struct symbols symbols;
    struct buf user; /* for user memory, as hex; or empty */

    struct tag_plan tag;
};

#endif
