/* The TID bank, which names a tag's chip (TDS 16). */
#ifndef EPC_TID_H
#define EPC_TID_H

#include "epc/bits.h"

enum {
    TID_CLASS = 0xE2
};

struct tid {
    unsigned maker_id; /* the mask designer, MDID */
    unsigned model_id;
    const char *maker; /* static; "" if it is not one that we know */
    const char *model;
    /* Of a chip that we know; else 0. */
    int epc_bits;
    bool has_own_serial; /* its 96 bits differ from tag to tag, though it has no XTID */
    bool locks_only_whole;

    char serial[37]; /* the XTID's, in hex; "" if the chip has none */
    char uri[64];    /* urn:epc:stid:..., or "" without a serial */
};

/* The bits must start with TID_CLASS. */
bool tid_decode(const struct bits *bits, struct tid *tid, const char *field, struct faults *faults);

#endif
