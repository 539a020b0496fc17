/* Fits GS1 data into a template's barcode box: which elements share a symbol, how wide its
 * modules are, and where it stands. */
#ifndef LAYOUT_FIT_H
#define LAYOUT_FIT_H

#include "job/job.h"
#include "layout/barcode.h"
#include "zpl/geometry.h"

enum {
    FIT_QUIET_ZONE = 10, /* modules on each side of a GS1-128 */
    FIT_SYMBOLS_MAX = 8,
    FIT_GS1_MODULE = 495, /* the least for general distribution, in micrometres */
    FIT_LEAST_MODULE = 250,
    FIT_GS1_MATRIX_MODULE = 743,
};

/* In micrometres. */
struct fit_box {
    struct frame frame;
    int module;                 /* the aim */
    int wanted;                 /* a narrower module gets a warning */
    int bars;                   /* their height */
    int min_bars;               /* to which all but the lowest may shrink; 0 if they may not */
    int text;                   /* the height of the line under them */
    bool stretch;               /* whether bars grow to fill the box */
    int max_module;             /* to which modules grow where there is room; 0 if they do not */
    char split[JOB_CODES_SIZE]; /* as a job's */
};

struct fit_symbol {
    size_t first; /* elements of the data */
    size_t count;
    int module; /* in dots */
    struct barcode_row row;
};

/* Symbols stand from top to bottom, and the last one at the bottom of the box. */
struct fit {
    size_t count;
    struct fit_symbol symbols[FIT_SYMBOLS_MAX];
};

/* How many symbols the box has room for. */
size_t fit_capacity(const struct fit_box *box, int dpi);

/* The place of one of count symbols and of its line, in dots inside the box, at its full width. */
struct rect fit_bars_area(const struct fit_box *box, int dpi, size_t index, size_t count);
struct rect fit_text_area(const struct fit_box *box, int dpi, size_t index, size_t count);

/* The module in dots at which that many take no more than that room; 0 if it is under 0.25 mm. */
int fit_module(const struct fit_box *box, int dpi, int modules, int room);

/* Adds narrow_module to warnings, which may be NULL, if the module is under the one wanted. */
void fit_warn_if_narrow(const struct fit_box *box, int dpi, int module, struct errors *warnings);

/* split is the job's, which stands before the box's. */
bool fit_rows(const struct gs1_data *data, const struct fit_box *box, const char *split, int dpi,
              struct fit *fit, struct errors *errors, struct errors *warnings);

/* Gives the module in dots, or 0 if the symbol does not fit. */
int fit_matrix(const struct gs1_data *data, const struct fit_box *box, int dpi,
               struct barcode_matrix *matrix, struct errors *errors, struct errors *warnings);

#endif
