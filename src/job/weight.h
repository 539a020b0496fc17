/* Exact arithmetic on weights in kilograms and pounds. Pure. */
#ifndef JOB_WEIGHT_H
#define JOB_WEIGHT_H

#include "gs1/data.h"
#include "job/job.h"

enum {
    WEIGHT_DECIMALS_MAX = 5 /* in a barcode */
};

enum weight_unit {
    WEIGHT_KG,
    WEIGHT_LB,
};

/* Masses can be compared and subtracted whatever their units. */
struct weight {
    uint64_t mass; /* in 1e-14 kg, of which a millionth of a pound is a whole number */
    enum weight_unit unit;
    int decimals;       /* as written */
    int least_decimals; /* that give it exactly */
    bool was_in_grams;
};

const char *weight_unit_name(enum weight_unit unit);

/* Of an AI 310n or 320n. */
enum weight_unit weight_unit_of_element(const struct gs1_element *element);

/* Whether the text is a number with anything behind it. */
bool weight_names_unit(const char *text);

/* The text is in its own unit, or else in the one named. Grams become kilograms. */
bool weight_read(const char *text, const char *unit, struct weight *weight, const char *field,
                 struct errors *errors);

/* False, with an error, unless the word is a unit. */
bool weight_check_unit(const char *unit, const char *field, struct errors *errors);

/* Of an AI 310n or 320n. One of 100,000 or more has the greatest mass. */
struct weight weight_of_element(const struct gs1_element *element);

/* The mass of 1 in the last of that many decimals, 0 to 6. */
uint64_t weight_step(enum weight_unit unit, int decimals);

/* As "44.20 lb". Its mass must be a whole number of steps at its decimals, or at 6 of them. */
void weight_write(const struct weight *weight, char text[JOB_WEIGHT_SIZE]);

#endif
