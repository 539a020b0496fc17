/* Fits GS1 data into a template's barcode box: which elements share a symbol, how wide its
 * modules are, and where it stands. */
#ifndef LAYOUT_SYMBOL_FIT_H
#define LAYOUT_SYMBOL_FIT_H

#include "job/job.h"
#include "layout/barcode.h"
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
    int wanted;                 /* a narrower module gets a warning */
    int bars;                   /* the height of the bars */
    int min_bars;               /* upper symbols' bars may shrink to this; 0 if they may not */
    int text;                   /* the height of the readable line under the bars */
    bool stretch;               /* whether bars grow to fill the box */
    int max_module;             /* modules may grow to this if there is room; 0 if they may not */
    char split[JOB_CODES_SIZE]; /* the default for a job's barcode.split */
};

struct fit_symbol {
    size_t first; /* the symbol holds count elements of the data, from this index */
    size_t count;
    int module; /* a module's width in dots */
    struct barcode_row row;
};

/* The GS1-128 symbols in a box, from top to bottom. The last stands at the bottom of the box. */
struct fit {
    size_t count;
    struct fit_symbol symbols[FIT_SYMBOLS_MAX];
};

/* How many symbols the box has room for. */
size_t fit_capacity(const struct fit_box *box, int dpi);

/* Return the area of the bars, or of the readable line, of symbol index of count, in box dots. */
struct rect fit_bars_area(const struct fit_box *box, int dpi, size_t index, size_t count);
struct rect fit_text_area(const struct fit_box *box, int dpi, size_t index, size_t count);

/* Returns the module width in dots at which that many modules fit the room; 0 if under 0.25 mm. */
int fit_module(const struct fit_box *box, int dpi, int modules, int room);

/* Adds narrow_module to warnings, which may be NULL, if the module is under the one wanted. */
void fit_warn_if_narrow(const struct fit_box *box, int dpi, int module, struct errors *warnings);

/* Packs data into GS1-128 symbols for the box. split is the job's; if "", the box's applies. */
bool fit_rows(const struct gs1_data *data, const struct fit_box *box, const char *split, int dpi,
              struct fit *fit, struct errors *errors, struct errors *warnings);

/* Encodes data as a DataMatrix. Returns its module in dots, or 0 if it does not fit the box. */
int fit_matrix(const struct gs1_data *data, const struct fit_box *box, int dpi,
               struct barcode_matrix *matrix, struct errors *errors, struct errors *warnings);

#endif
