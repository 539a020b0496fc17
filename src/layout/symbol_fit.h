/* Fits GS1 data into a template's barcode box: which elements share a symbol, how wide its modules
 * are, and where in the box it is placed. */
#ifndef LAYOUT_SYMBOL_FIT_H
#define LAYOUT_SYMBOL_FIT_H

#include "job/job.h"
#include "layout/barcode_encoder.h"
#include "zpl/geometry.h"

enum {
    FIT_QUIET_ZONE = 10, /* modules on each side of a GS1-128 */
    FIT_SYMBOLS_MAX = 8,
    FIT_GS1_MODULE = 495, /* GS1's least module for general distribution, in micrometres */
    FIT_LEAST_MODULE = 250,
    FIT_GS1_MATRIX_MODULE = 743,
};

/* A template's box for a symbol, with its options. Lengths are in micrometres. */
struct fit_box {
    struct frame frame;
    int module;                 /* the module width to aim for */
    int wanted;                 /* the narrowest module that gets no warning (warn_under) */
    int bars;                   /* the height of the bars */
    int min_bars;               /* the least bar height of all but the lowest symbol; or 0 */
    int text;                   /* the height of the readable line under the bars */
    bool stretch;               /* whether bars grow to fill the box */
    int max_module;             /* the width to which modules may grow if there is room; or 0 */
    char split[JOB_CODES_SIZE]; /* the default for a job's barcode.split */
};

struct fit_symbol {
    size_t first; /* the index in the GS1 data of the first of the symbol's `count` elements */
    size_t count;
    int module; /* a module's width in dots */
    struct barcode_row row;
};

/* The GS1-128 symbols stacked in one barcode box, from top to bottom. */
struct fit {
    size_t count;
    struct fit_symbol symbols[FIT_SYMBOLS_MAX];
};

/* Returns how many GS1-128 symbols can be stacked in the box. */
size_t fit_capacity(const struct fit_box *box, int dpi);

/* These locate the bars, or the text under them, of symbol `index` of `count`: dots in the box. */
struct rect fit_bars_area(const struct fit_box *box, int dpi, size_t index, size_t count);
struct rect fit_text_area(const struct fit_box *box, int dpi, size_t index, size_t count);

/* Returns the module width in dots at which `modules` of them fit `room`; 0 if under 0.25 mm. */
int fit_module(const struct fit_box *box, int dpi, int modules, int room);

/* Adds the warning narrow_module if `module`, in dots, is under box->wanted. NULL is allowed. */
void fit_warn_if_narrow(const struct fit_box *box, int dpi, int module, struct errors *warnings);

/* Packs `data` into GS1-128 symbols for the box. `split` is job->split; "" means box->split. */
bool fit_rows(const struct gs1_data *data, const struct fit_box *box, const char *split, int dpi,
              struct fit *fit, struct errors *errors, struct errors *warnings);

/* Encodes data as a DataMatrix. Returns its module in dots, or 0 if it does not fit the box. */
int fit_matrix(const struct gs1_data *data, const struct fit_box *box, int dpi,
               struct barcode_matrix *matrix, struct errors *errors, struct errors *warnings);

#endif
