/* The request fields that give GS1 elements: gtin, lot, the dates and so on, ai, and gs1. */
#ifndef HTTP_DATA_INPUT_H
#define HTTP_DATA_INPUT_H

#include "gs1/data.h"
#include "input/input.h"

enum {
    DATA_INPUT_FIELDS = 14
};

/* Names that many fields, for input_collect(). */
void data_input_declare(struct input_field fields[DATA_INPUT_FIELDS]);

/* Fills an empty list, in the barcode's order. An SSCC given as "auto" sets *sscc_auto, and
 * stands in the list as zeros. */
void data_input_read(const struct input_field fields[DATA_INPUT_FIELDS], struct gs1_data *data,
                     int *sscc_auto, struct faults *faults);

/* The AI, or a pattern such as 310n, that a field of this name gives; else NULL. */
const char *data_input_code(const char *name);

#endif
