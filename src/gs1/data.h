/* A list of GS1 elements, each checked as it is added. The bars, the text and the tag of a label
 * all come from one such list. It holds no allocated memory; a zeroed struct is empty. */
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
    char value[AI_VALUE_SIZE]; /* empty if it was refused */
    char field[24];            /* where the request gave it, for messages */
};

struct gs1_data {
    size_t count;
    struct gs1_element items[GS1_ELEMENTS_MAX];
};

/* Appends an element. An AI given twice must agree, and is kept once. A refused value leaves an
 * element with an empty value, so that its partners are not reported as well; value NULL adds
 * such an element for an error that the caller has reported. */
bool gs1_add(struct gs1_data *data, const char *code, const char *value, const char *field,
             struct errors *errors);

/* Appends a copy of an element of another list, which must not be in this one. */
void gs1_append(struct gs1_data *data, const struct gs1_element *element);

void gs1_copy(struct gs1_data *to, const struct gs1_data *from);

/* Moves the element at from to the place to, keeping the order of the others. */
void gs1_move(struct gs1_data *data, size_t from, size_t to);

/* The first element that fits a code or a pattern such as 310n, or NULL. */
const struct gs1_element *gs1_find(const struct gs1_data *data, const char *pattern);

/* Its value, or "". */
const char *gs1_value(const struct gs1_data *data, const char *pattern);

/* The net weight, and the date that comes first in ai_dates; NULL if there is none. */
const struct gs1_element *gs1_net_weight(const struct gs1_data *data);
const struct gs1_element *gs1_main_date(const struct gs1_data *data);

/* The date that follows another in the order of ai_dates, or NULL. after NULL gives the first. */
const struct gs1_element *gs1_next_date(const struct gs1_data *data,
                                        const struct gs1_element *after);

/* The element of this list that states the same fact as one of another: it has the same AI, or
 * is the same measure with other decimals. NULL if there is none. */
const struct gs1_element *gs1_counterpart(const struct gs1_data *data,
                                          const struct gs1_element *element);

/* The value of a measure, in units of its fifth decimal. */
uint64_t gs1_measure(const struct gs1_element *element);

/* Whether two such counterparts have the same value: (3102)001250 agrees with (3101)000125. */
bool gs1_agree(const struct gs1_element *one, const struct gs1_element *other);

/* Of two net or gross weights, in kg or lb: negative if the first is lighter, positive if it is
 * heavier, and 0 if rounding explains the difference. */
int gs1_compare_weights(const struct gs1_element *one, const struct gs1_element *other);

/* The 14 digits of the trade item that the data is about or contains, or NULL. */
const char *gs1_trade_item(const struct gs1_data *data);

/* False if any element was refused. */
bool gs1_is_valid(const struct gs1_data *data);

/* General Specifications 4.13.1, invalid pairs: the error is invalid_pair. */
bool gs1_check_exclusions(const struct gs1_data *data, struct errors *errors);

/* General Specifications 4.13.2, mandatory partners: the error is missing_ai. */
bool gs1_check_partners(const struct gs1_data *data, struct errors *errors);

/* The human-readable line: (01)10614141234568(10)ABC12. */
void gs1_write_readable(const struct gs1_element *elements, size_t count, struct buf *out);

/* The bracketed form, which no value can be mistaken for: [01]10614141234568[10]ABC12. */
void gs1_write_bracketed(const struct gs1_element *elements, size_t count, struct buf *out);

/* As a scanner sends it, without the symbology identifier: GS only where one is needed. */
void gs1_write_scan(const struct gs1_element *elements, size_t count, struct buf *out);

/* Appends the elements of (01)...(10)..., [01]...[10]... or scan data, in their order.
 * In the first form, \( is a parenthesis that belongs to a value. separators.h has what may stand
 * between the elements. For a text that may be a bare key or a link, see scanned.h. */
bool gs1_parse(const char *text, struct gs1_data *data, const char *field, struct errors *errors);

#endif
