/* Turns a counter's value into an identity. The identities of each length are divided among the
 * nodes, so no two issue the same. This mapping must never change, or identities could repeat. */
#ifndef JOB_NUMBERING_H
#define JOB_NUMBERING_H

#include <stdbool.h>
#include <stdint.h>

enum {
    NUMBERING_TEXT_SIZE = 31
};

enum numbering_kind {
    NUMBERING_NONE,
    NUMBERING_SEQUENCE, /* a Sequence, packed into the serial with date, weight and lot */
    NUMBERING_STEP_ONE, /* a Sequence that is the whole serial until step two */
    NUMBERING_SERIAL,   /* a serial of digits alone */
    NUMBERING_SSCC,
};

/* Writes the identity for a counter's value; false once the node has none left. `prefix` is the
 * company prefix of an SSCC. Real counters start at 1: value 0 of node 0 is the specimen's. */
bool numbering_format(enum numbering_kind kind, const char *prefix, int node, int64_t counter,
                      char out[NUMBERING_TEXT_SIZE]);

/* Writes trial identity number `index`, from 0; false after the last. If their barcodes all fit, so
 * do those of every 4-character Sequence and of a node's first 6 million serials. */
bool numbering_hard_case(enum numbering_kind kind, int index, char out[NUMBERING_TEXT_SIZE]);

/* The Sequence of 4 characters that is widest in print. */
#define NUMBERING_WIDEST_SEQUENCE "WWW+"

#endif
