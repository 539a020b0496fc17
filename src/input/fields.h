/* The fields that a job may have, as a request or a product gives them. */
#ifndef INPUT_FIELDS_H
#define INPUT_FIELDS_H

#include "input/data_input.h"
#include "input/synonyms.h"

enum job_field {
    FIELD_ID,
    FIELD_PRINTER,
    FIELD_TEMPLATE,
    FIELD_DPI,
    FIELD_TEXT,
    FIELD_QUANTITY,
    FIELD_EXPIRES_IN,
    FIELD_SEQUENCE,
    FIELD_PREFIX_LENGTH,
    FIELD_BARCODE_ADD,
    FIELD_BARCODE_SPLIT,
    FIELD_SCHEME,
    FIELD_AIS,
    FIELD_USER,
    FIELD_FILTER,
    FIELD_STEP,
    FIELD_HOSTNAME,
    FIELD_LOCK,
    FIELD_WRITE,
    FIELD_COPIES,
    FIELD_SKU,
    FIELD_PALLET,
    FIELD_META,
    FIELD_WEIGHT,
    FIELD_UNIT,
    FIELD_TARE,
    FIELD_MIN_WEIGHT,
    FIELD_MAX_WEIGHT,
    FIELD_DATA, /* those of data_input.h follow */
    FIELD_COUNT = FIELD_DATA + DATA_INPUT_FIELDS,
};

/* input_collect() for them. They point into the JSON, in which a key such as "text.description"
 * has by then become a member of "text". */
bool fields_collect(cJSON *json, struct input_field fields[FIELD_COUNT], struct errors *errors);

/* Whether a name in lower case is that of a field that takes a text, or of a member of one. */
bool fields_has(const char *name);

/* The same for the fields that a product may give. With an id, every job but the first would be a
 * retry; and an ERP's "pallet" says how many cases go on one. */
bool fields_has_default(const char *name);

/* synonyms_find() among them. */
struct synonym fields_find_meant(const char *name);

/* A digest of all that a request says but its id, whatever the order of its keys. It is never 0,
 * and is part of the stored format. */
int64_t fields_digest(const struct input_field fields[FIELD_COUNT]);

#endif
