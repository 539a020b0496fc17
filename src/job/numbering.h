/* How a counter's value becomes an identity. Each node has its own share of every length, so two
 * nodes never meet. This is part of the stored format: a change could repeat an identity. */
#ifndef JOB_NUMBERING_H
#define JOB_NUMBERING_H

#include <stdbool.h>
#include <stdint.h>

enum {
    NUMBERING_TEXT_SIZE = 31
};

enum numbering_kind {
    NUMBERING_NONE,
    NUMBERING_SEQUENCE, /* inside an attribute serial */
    NUMBERING_STEP_ONE, /* a Sequence that is the whole serial, for now */
    NUMBERING_SERIAL,   /* digits */
    NUMBERING_SSCC,
};

/* Counters start at 1. Value 0 of node 0 is the specimen, which is never issued.
 * prefix is the company prefix of an SSCC. False once the node's share is used up. */
bool numbering_format(enum numbering_kind kind, const char *prefix, int node, int64_t counter,
                      char out[NUMBERING_TEXT_SIZE]);

/* Gives, for each index from 0, an identity whose barcode may be wider than the specimen's; false
 * after the last. They cover the Sequences of the first length, and a node's first six million
 * serials. */
bool numbering_hard_case(enum numbering_kind kind, int index, char out[NUMBERING_TEXT_SIZE]);

/* The Sequence of the first length that is widest in print. */
#define NUMBERING_WIDEST_SEQUENCE "WWW+"

#endif
