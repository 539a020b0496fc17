/* The values that a template can print, such as gtin, date or text.description. */
#ifndef LAYOUT_VALUE_H
#define LAYOUT_VALUE_H

#include "epc/bits.h"
#include "gs1/data.h"
#include "job/job.h"

enum {
    VALUE_FORMAT_SIZE = 32
};

/* Whether a date format has a month, each field at most once, and no other letters. Its fields are
 * YYYY, YY, MMM, MM and DD, in any letter case. */
bool value_is_date_format(const char *format);

struct value {
    const struct value_kind *kind;
    char argument[JOB_NAME_SIZE]; /* an AI, or the name of a text */
    char date_format[VALUE_FORMAT_SIZE];
};

/* The values of a template that show elements. The owner frees items, which are borrowed. */
struct value_list {
    const struct value **items;
    size_t count;
};

/* Where the values of one label come from. All of it is borrowed. */
struct value_source {
    const struct job *job;
    const struct gs1_data *data;
    const char *serial;
    const char *sequence;
    const struct bits *epc;
    const struct value_list *named; /* "more" is what these do not show */
};

/* False if nothing has that name. */
bool value_find(const char *name, struct value *value);
const char *value_nearest(const char *name);

/* Whether it is one of the job's free texts. */
bool value_is_text(const struct value *value);

/* Whether it is the serial or the Sequence. */
bool value_is_identity(const struct value *value);

/* Whether it stands for a GS1 element. Then, if it is the identity, its argument is its AI. */
bool value_is_element(const struct value *value);

/* How long it can become among labels with issued identities, if it has that length on one of them.
 * 0 if neither its length nor its kind of characters can differ. */
size_t value_longest(const struct value *value, const struct job *job, size_t length);

/* The element of the barcode that it stands for, or NULL. */
const struct gs1_element *value_element(const struct value *value,
                                        const struct value_source *source);

/* Adds nothing if the label has no such value. */
void value_write(const struct value *value, const struct value_source *source, struct buf *out);

/* Keeps the value, if it can show an element and the list has none like it. */
void value_list_add(struct value_list *list, const struct value *value);

/* The Produce Traceability Initiative's voice pick code, 0 to 9999. date is YYMMDD or "". */
unsigned value_voice_code(const char *gtin, const char *lot, const char *date);

#endif
