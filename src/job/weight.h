/* Exact arithmetic on weights in kilograms and pounds. No I/O. */
#ifndef JOB_WEIGHT_H
#define JOB_WEIGHT_H

#include "gs1/data.h"
#include "job/job.h"

enum {
    WEIGHT_DECIMALS_MAX = 5 /* the most that a barcode's weight can have */
};

enum weight_unit {
    WEIGHT_KG,
    WEIGHT_LB,
};

/* A weight as it was written, with its exact `mass`, which is comparable across units. */
struct weight {
    uint64_t mass; /* in units of 1e-14 kg, so that a millionth of a pound is a whole number */
    enum weight_unit unit;
    int decimals;       /* the number of decimals as written: 2 for "44.20 lb" */
    int least_decimals; /* the decimals without trailing zeros: 1 for "44.20 lb" */
    bool was_in_grams;
};

const char *weight_unit_name(enum weight_unit unit);

/* Returns the unit of a net weight, AI 310n or 320n. */
enum weight_unit weight_unit_of_element(const struct gs1_element *element);

/* Whether anything follows the number in the text, as in "19.2 kg". */
bool weight_names_unit(const char *text);

/* Parses a weight in the unit that the text names, or else in `unit`. Grams become kilograms. */
bool weight_read(const char *text, const char *unit, struct weight *weight, const char *field,
                 struct errors *errors);

/* Returns false, with an error, unless the word means kg, lb or g. */
bool weight_check_unit(const char *unit, const char *field, struct errors *errors);

/* Returns the weight in an element of AI 310n or 320n. From 100,000 on, `mass` is UINT64_MAX. */
struct weight weight_of_element(const struct gs1_element *element);

/* Returns the `mass` of 1 in the last of `decimals` (0 to 6) places: for kg and 2, of 0.01 kg. */
uint64_t weight_step(enum weight_unit unit, int decimals);

/* Writes the weight as in "44.20 lb". Digits beyond its decimals, or beyond 6, are cut off. */
void weight_write(const struct weight *weight, char text[JOB_WEIGHT_SIZE]);

#endif
