/* The values that a template can print, such as gtin, date or text.description. */
#ifndef LAYOUT_VALUE_H
#define LAYOUT_VALUE_H

#include "epc/bits.h"
#include "gs1/data.h"
#include "job/job.h"

enum {
    VALUE_FORMAT_SIZE = 32
};

/* Whether a date format has a month, each field at most once, and no other letters. The fields are
 * YYYY, YY, MMM, MM and DD, in any letter case. */
bool value_is_date_format(const char *format);

struct value {
    const struct value_kind *kind;
    char argument[JOB_NAME_SIZE]; /* such as "400" for ai.400, or NAME for text.NAME */
    char date_format[VALUE_FORMAT_SIZE];
};

/* The values in a template that print GS1 elements. Free `items`, but not the values. */
struct value_list {
    const struct value **items;
    size_t count;
};

/* The data of one label from which template values are written. No pointer here is owned. */
struct value_source {
    const struct job *job;
    const struct gs1_data *data;
    const char *serial;
    const char *sequence;
    const struct bits *epc;
    const struct value_list *named; /* the template's values; {{more}} prints all other elements */
};

/* Looks a value up by its name in a template, such as "gtin". Returns false if there is none. */
bool value_find(const char *name, struct value *value);
const char *value_nearest(const char *name);

/* Whether the value is one of the job's free texts, text.NAME. */
bool value_is_text(const struct value *value);

/* Whether the value is the label's serial or its Sequence. */
bool value_is_identity(const struct value *value);

/* Whether the value prints a GS1 element. `serial` counts as AI 21, and `sequence` as AI 90. */
bool value_is_element(const struct value *value);

/* Returns the most characters that the value can have on any label of the job, given its `length`
 * on one label. Returns 0 for a value that holds no serial, Sequence or EPC. */
size_t value_longest(const struct value *value, const struct job *job, size_t length);

/* Returns the barcode element that the value prints, or NULL. */
const struct gs1_element *value_element(const struct value *value,
                                        const struct value_source *source);

/* Appends the value's text for this label; nothing if the label has no such value. */
void value_write(const struct value *value, const struct value_source *source, struct buf *out);

/* Adds a value that prints a GS1 element to the list, unless a listed value prints that element. */
void value_list_add(struct value_list *list, const struct value *value);

/* The Produce Traceability Initiative's voice pick code, 0 to 9999. date is YYMMDD or "". */
unsigned value_voice_code(const char *gtin, const char *lot, const char *date);

#endif
