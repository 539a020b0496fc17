/* Valid data to modules. The only user of libzint. */
#ifndef LAYOUT_BARCODE_H
#define LAYOUT_BARCODE_H

#include <stdint.h>

#include "gs1/data.h"

enum {
    BARCODE_CHARACTERS_MAX = 48, /* General Specifications 5.4.4.3 */
    BARCODE_MODULES_MAX = 1024,
    BARCODE_MATRIX_MAX = 184,
    SYMBOLOGY_GROUPS_MAX = 4,
};

enum barcode_kind {
    KIND_QR,
    KIND_ITF_14,
    KIND_EAN_13,
    KIND_UPC_A,
    KIND_CODE_128,
    KIND_GS1_128,
};

/* No quiet zones. Read a row's modules with barcode_module(). */
struct barcode_row {
    int width;
    uint8_t modules[BARCODE_MODULES_MAX / 8];
};

struct barcode_matrix {
    int size; /* it is square */
    uint8_t modules[BARCODE_MATRIX_MAX][BARCODE_MATRIX_MAX / 8];
};

static inline bool barcode_module(const uint8_t *modules, int index)
{
    return modules[index >> 3] >> (index & 7) & 1;
}

/* Data characters as the limit of 48 counts them: AIs, values and separators. */
size_t barcode_characters(const struct gs1_element *elements, size_t count);

/* A bound that no encoder can beat, without encoding. */
int barcode_least_width(const struct gs1_element *elements, size_t count);

/* libzint writes no separator after AI 235, so that element must end its symbol. */
bool barcode_must_end(const struct gs1_element *element);

/* Moves such an element to the end, for data that goes into one symbol. */
void barcode_order(struct gs1_data *data);

/* GS1-128. False for more than 48 data characters. */
bool barcode_encode_row(const struct gs1_element *elements, size_t count, struct barcode_row *row);

/* GS1 DataMatrix. False if the data is too long for one. */
bool barcode_encode_matrix(const struct gs1_data *data, struct barcode_matrix *matrix);

/* A GTIN without its check digit, or for Code 128 printable ASCII. False if it is too long. */
bool barcode_encode_text(enum barcode_kind kind, const char *text, struct barcode_row *row);

/* UTF-8 as a QR Code of level M. False if it is too long. A draft has the right size, and is made
 * faster, but may scan less well. */
bool barcode_encode_qr(const char *text, bool is_draft, struct barcode_matrix *matrix);

#define SYMBOLOGY_NAMES "qr, itf-14, ean-13, upc-a, code-128, gs1-128"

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
