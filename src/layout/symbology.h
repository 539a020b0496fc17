/* What each kind of {{symbol}} needs around its modules. All data here is static. */
#ifndef LAYOUT_SYMBOLOGY_H
#define LAYOUT_SYMBOLOGY_H

#include "layout/barcode.h"

#define SYMBOLOGY_NAMES "qr, itf-14, ean-13, upc-a, code-128, gs1-128"

enum {
    SYMBOLOGY_GROUPS_MAX = 4
};

/* Digits of the readable line that stand together, under the modules from one up to another. */
struct symbology_group {
    int digits;
    int from;
    int to;
};

struct symbology {
    const char *title;
    enum barcode_kind kind;
    int module; /* the usual aim, in micrometres */
    /* In modules. */
    int least_width;
    int quiet_before;
    int quiet_after;
    int bearer; /* the bars along its top and bottom */
    int digits; /* of the GTIN that it holds, or 0 */
    /* Where there are groups, the bars beside them reach down between them. */
    struct symbology_group groups[SYMBOLOGY_GROUPS_MAX];
};

/* NULL unless the name is among SYMBOLOGY_NAMES, with or without its hyphen. */
const struct symbology *symbology_find(const char *name);

#endif
