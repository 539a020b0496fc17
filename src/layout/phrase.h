/* GS1 elements as people read them. */
#ifndef LAYOUT_PHRASE_H
#define LAYOUT_PHRASE_H

#include "gs1/data.h"

enum {
    PHRASE_FORMAT_SIZE = 32
};

void phrase_title(const struct gs1_element *element, struct buf *out);

/* Whether a date format has a month, each field at most once, and no other letters. Its fields are
 * YYYY, YY, MMM, MM and DD, in any letter case. */
bool phrase_is_date_format(const char *format);

/* Format "" is YYYY-MM-DD. Day 00 is left out, with its separator. */
void phrase_date(const struct gs1_element *date, const char *format, struct buf *out);

/* 42.35 lb, of a net or gross weight in kg or lb. */
void phrase_weight(const struct gs1_element *weight, struct buf *out);

/* The same in the other of the two units, to the nearest of at least two decimals. */
void phrase_converted_weight(const struct gs1_element *weight, struct buf *out);

/* Any element, with its title. */
void phrase_element(const struct gs1_element *element, const char *date_format, struct buf *out);

#endif
