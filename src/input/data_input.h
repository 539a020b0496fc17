/* The request fields that give GS1 elements: gtin, lot, the dates and so on, ai, and gs1. */
#ifndef INPUT_DATA_INPUT_H
#define INPUT_DATA_INPUT_H

#include "gs1/scanned.h"
#include "input/input.h"

enum data_field {
    DATA_SSCC,
    DATA_GTIN,
    DATA_LOT,
    DATA_PRODUCTION,
    DATA_PACKAGING,
    DATA_BEST_BEFORE,
    DATA_SELL_BY,
    DATA_EXPIRATION,
    DATA_SERIAL,
    DATA_NET_KG,
    DATA_NET_LB,
    DATA_DECIMALS,
    DATA_AIS,
    DATA_GS1,
    DATA_INPUT_FIELDS,
};

/* Names that many fields, for input_collect(). */
void data_input_declare(struct input_field fields[DATA_INPUT_FIELDS]);

/* Fills an empty list, in the barcode's order. An SSCC given as "auto" sets *sscc_auto, and
 * stands in the list as zeros. */
void data_input_read(const struct input_field fields[DATA_INPUT_FIELDS], struct gs1_data *data,
                     int *sscc_auto, struct errors *errors, struct errors *warnings);

/* scanned_read() for a field that takes barcode data alone; its error says so for an EPC. */
bool data_input_read_barcode(const char *text, const struct scanned_source *source,
                             struct gs1_data *data);

/* The value of AI 00 or 01, from its digits or from a scan of that key alone. It is still to be
 * checked, by gs1_add(). */
bool data_input_spell_key(const char *text, const char *code, bool was_number,
                          char value[AI_VALUE_SIZE], const char *field, struct errors *errors);

/* The AI, or a pattern such as 310n, that a field of this name gives; else NULL. */
const char *data_input_code(const char *name);

#endif
