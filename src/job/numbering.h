/* How a counter's value becomes an identity. Each node has its own share of every length, so two
 * nodes never meet. This is part of the stored format: a change could repeat an identity. */
#ifndef LABEL_ISSUE_H
#define LABEL_ISSUE_H

#include <stdbool.h>
#include <stdint.h>

enum {
    ISSUE_TEXT_SIZE = 31
};

enum issue_kind {
    ISSUE_NONE,
    ISSUE_SEQUENCE, /* inside an attribute serial */
    ISSUE_STEP_ONE, /* a Sequence that is the whole serial, for now */
    ISSUE_SERIAL,   /* digits */
    ISSUE_SSCC,
};

/* Counters start at 1. Value 0 of node 0 is the specimen, which is never issued.
 * prefix is the company prefix of an SSCC. False once the node's share is used up. */
bool issue_format(enum issue_kind kind, const char *prefix, int node, int64_t counter,
                  char out[ISSUE_TEXT_SIZE]);

#endif
