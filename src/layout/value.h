/* The values that a template can print, such as gtin, date or text.description. */
#ifndef LABEL_VALUE_H
#define LABEL_VALUE_H

#include "epc/bits.h"
#include "job/job.h"

/* Where the values of one label come from. All of it is borrowed. */
struct value_source {
    const struct job *job;
    const struct gs1_data *data;
    const char *serial;
    const char *sequence;
    const struct bits *epc;
};

struct value {
    const struct value_kind *kind;
    char argument[JOB_NAME_SIZE]; /* an AI, or the name of a text */
};

/* False if nothing has that name. */
bool value_find(const char *name, struct value *value);
const char *value_nearest(const char *name);

/* Whether it is one of the job's free texts. */
bool value_is_text(const struct value *value);

/* Adds nothing if the label has no such value. */
void value_write(const struct value *value, const struct value_source *source, struct buf *out);

/* The Produce Traceability Initiative's voice pick code, 0 to 9999. date is YYMMDD or "". */
unsigned value_voice_code(const char *gtin, const char *lot, const char *date);

#endif
