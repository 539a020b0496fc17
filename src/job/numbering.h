/* Turns a counter's value into an identity. Each node has its own share of every length, so two
 * nodes never issue the same. This is part of the stored format: a change could repeat one. */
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
    NUMBERING_STEP_ONE, /* a Sequence that is the whole serial until step two */
    NUMBERING_SERIAL,   /* a serial of digits alone */
    NUMBERING_SSCC,
};

/* Writes the identity for a counter's value; false once the node's share is used up. prefix is an
 * SSCC's company prefix. Counters start at 1: value 0 of node 0 is the specimen for previews. */
bool numbering_format(enum numbering_kind kind, const char *prefix, int node, int64_t counter,
                      char out[NUMBERING_TEXT_SIZE]);

/* Writes, for each index from 0, an identity whose barcode may be wider than the specimen's; false
 * after the last. They cover all Sequences of 4 characters and a node's first 6 million serials. */
bool numbering_hard_case(enum numbering_kind kind, int index, char out[NUMBERING_TEXT_SIZE]);

/* The Sequence of 4 characters that is widest in print. */
#define NUMBERING_WIDEST_SEQUENCE "WWW+"

#endif
