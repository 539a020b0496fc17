/* Encodes checked data as barcode modules with libzint, and gives each symbology's dimensions. */
#ifndef LAYOUT_BARCODE_ENCODER_H
#define LAYOUT_BARCODE_ENCODER_H

#include <stdint.h>

#include "gs1/data.h"

enum {
    BARCODE_CHARACTERS_MAX = 48, /* data characters in a GS1-128; General Specifications 5.4.4.3 */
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

/* A linear symbol without its quiet zones. Read its modules with barcode_module(). */
struct barcode_row {
    int width;
    uint8_t modules[BARCODE_MODULES_MAX / 8];
};

struct barcode_matrix {
    int size; /* modules along each side of the square */
    uint8_t modules[BARCODE_MATRIX_MAX][BARCODE_MATRIX_MAX / 8];
};

static inline bool barcode_module(const uint8_t *modules, int index)
{
    return modules[index >> 3] >> (index & 7) & 1;
}

/* Counts data characters as GS1-128's limit of 48 does: AIs, values and separators. */
size_t barcode_characters(const struct gs1_element *elements, size_t count);

/* Returns a lower bound on the width in modules of a GS1-128, without encoding it. */
int barcode_least_width(const struct gs1_element *elements, size_t count);

/* Whether the element must be last in its symbol: AI 235, after which libzint omits the FNC1. */
bool barcode_must_end(const struct gs1_element *element);

/* Moves an element for which barcode_must_end() holds to the end of data. */
void barcode_order(struct gs1_data *data);

/* Encodes a GS1-128. Returns false for more than 48 data characters. */
bool barcode_encode_row(const struct gs1_element *elements, size_t count, struct barcode_row *row);

/* Encodes a GS1 DataMatrix. Returns false if the data is too long for one. */
bool barcode_encode_matrix(const struct gs1_data *data, struct barcode_matrix *matrix);

/* Encodes `text`: a GTIN less its check digit, or ASCII for KIND_CODE_128. False if too long. */
bool barcode_encode_text(enum barcode_kind kind, const char *text, struct barcode_row *row);

/* Encodes UTF-8 as a QR Code with error correction M; false if it is too long. `is_draft` skips the
 * slow search for the best mask pattern: the size is right, but it may scan less well. */
bool barcode_encode_qr(const char *text, bool is_draft, struct barcode_matrix *matrix);

#define SYMBOLOGY_NAMES "qr, itf-14, ean-13, upc-a, code-128, gs1-128"

/* A group of digits printed under an EAN/UPC symbol, from module `from` up to module `to`. */
struct symbology_group {
    int digits;
    int from;
    int to;
};

struct symbology {
    const char *title;
    enum barcode_kind kind;
    int module; /* the default module width, in micrometres */
    /* In modules: the width of the shortest symbol, and of its left and right quiet zones. */
    int least_width;
    int quiet_before;
    int quiet_after;
    int bearer; /* the thickness of the bars along the top and bottom, in modules */
    int digits; /* the length of the GTIN that the symbol holds, or 0 */
    /* EAN/UPC only: where the digits are printed. Bars with no digits below them are longer. */
    struct symbology_group groups[SYMBOLOGY_GROUPS_MAX];
};

/* Returns the symbology of that name in SYMBOLOGY_NAMES, whose hyphen is optional; or NULL. */
const struct symbology *symbology_find(const char *name);

#endif
