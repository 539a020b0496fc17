/* A job, checked and laid out: all that its labels have in common. planner.h makes one. It does
 * not change afterwards, so threads may share it. */
#ifndef LABEL_PLAN_H
#define LABEL_PLAN_H

#include "job/tag.h"
#include "label/site.h"

/* The symbols of a label. */
struct layout {
    struct fit rows;
    struct barcode_matrix *matrix; /* owned; NULL if the template has none */
    int matrix_module;
};

struct plan {
    struct site *site;                    /* a reference, which keeps the next two alive */
    const struct printer_config *printer; /* NULL if the job names none, or that one is gone */
    const struct template *template;      /* NULL if a stored job can no longer be drawn */
    struct job_setup setup;
    struct faults warnings;
    struct layout layout;
    struct job job;
    struct tag_plan tag;
};

#endif
