/* A list of GS1 elements (an AI and its value), with its checks, and reading and writing it as
 * text. A label's barcode, text and tag all come from one list. A zeroed struct is an empty
 * list. */
#ifndef GS1_DATA_H
#define GS1_DATA_H

#include "base/buf.h"
#include "base/errors.h"
#include "gs1/ai.h"

enum {
    GS1_ELEMENTS_MAX = 24
};

struct gs1_element {
    const struct ai *ai;
    char code[AI_CODE_SIZE];
    char value[AI_VALUE_SIZE]; /* empty if the value was invalid */
    char field[24];            /* the request field that gave it, for error messages */
};

struct gs1_data {
    size_t count;
    struct gs1_element items[GS1_ELEMENTS_MAX];
};

/* Validates and appends an element. An AI given twice must agree, and is kept once. An invalid
 * value leaves an element with an empty value, so that AIs which need this one get no error too.
 * value NULL adds such an element for an error that the caller has already reported. */
bool gs1_add(struct gs1_data *data, const char *code, const char *value, const char *field,
             struct errors *errors);

/* Appends a copy of an element without checking it. Its AI must not be in the list yet. */
void gs1_append(struct gs1_data *data, const struct gs1_element *element);

void gs1_copy(struct gs1_data *to, const struct gs1_data *from);

/* Moves the element at index `from` to index `to`, keeping the order of the others. */
void gs1_move(struct gs1_data *data, size_t from, size_t to);

/* Returns the first element that fits a code or a pattern such as 310n, or NULL. */
const struct gs1_element *gs1_find(const struct gs1_data *data, const char *pattern);

/* Returns the value of the first element that fits a code or pattern, or "". */
const char *gs1_value(const struct gs1_data *data, const char *pattern);

/* These return the net weight, and the date whose AI comes first in ai_dates; or NULL. */
const struct gs1_element *gs1_net_weight(const struct gs1_data *data);
const struct gs1_element *gs1_main_date(const struct gs1_data *data);

/* Returns the next date after `after` in the order of ai_dates (the first for NULL), or NULL. */
const struct gs1_element *gs1_next_date(const struct gs1_data *data,
                                        const struct gs1_element *after);

/* Returns the element of data that states the same fact as `element`: it has the same AI, or is the
 * same measure with other decimals. Returns NULL if there is none. */
const struct gs1_element *gs1_counterpart(const struct gs1_data *data,
                                          const struct gs1_element *element);

/* Returns the value of a measure, such as a weight, times 100,000, whatever its decimals. */
uint64_t gs1_measure(const struct gs1_element *element);

/* Whether two elements for one fact have equal values: (3102)001250 agrees with (3101)000125. */
bool gs1_agree(const struct gs1_element *one, const struct gs1_element *other);

/* Compares two weights, in kg or lb. Returns a value that is negative if the first is lighter,
 * positive if it is heavier, and 0 if rounding explains the difference. */
int gs1_compare_weights(const struct gs1_element *one, const struct gs1_element *other);

/* Returns the GTIN or ITIP of the trade item that the data names or contains, or NULL. */
const char *gs1_trade_item(const struct gs1_data *data);

/* Returns false if gs1_add() refused the value of any element. */
bool gs1_is_valid(const struct gs1_data *data);

/* Adds the error invalid_pair for AIs that exclude each other (General Specifications 4.13.1). */
bool gs1_check_exclusions(const struct gs1_data *data, struct errors *errors);

/* Adds the error missing_ai for an AI without its partner (General Specifications 4.13.2). */
bool gs1_check_partners(const struct gs1_data *data, struct errors *errors);

/* Appends the human-readable line: (01)10614141234568(10)ABC12. */
void gs1_write_readable(const struct gs1_element *elements, size_t count, struct buf *out);

/* Appends the form [01]10614141234568[10]ABC12, which is unambiguous as no value has brackets. */
void gs1_write_bracketed(const struct gs1_element *elements, size_t count, struct buf *out);

/* Appends the elements as scan data, with GS only where needed and no symbology identifier. */
void gs1_write_scan(const struct gs1_element *elements, size_t count, struct buf *out);

/* Appends the elements of (01)...(10)..., [01]...[10]... or scan data, in their order.
 * In the first form, \( is a parenthesis that belongs to a value. scan_separators.h has what may
 * stand between the elements. For a text that may be a bare key or a link, see scanned.h. */
bool gs1_parse(const char *text, struct gs1_data *data, const char *field, struct errors *errors);

#endif
