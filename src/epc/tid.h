/* The TID bank, which names a tag's chip (TDS 16). */
#ifndef EPC_TID_H
#define EPC_TID_H

#include "epc/bits.h"

enum {
    TID_CLASS = 0xE2
};

/* How a chip's EPC and its user memory stand to each other. */
enum tid_sharing {
    TID_UNKNOWN, /* and so are their sizes */
    TID_SEPARATE,
    TID_LENT,    /* a longer EPC takes cells from user memory as it is written */
    TID_DIVIDED, /* the cells were divided before the tag was sold, and the TID does not say how */
};

struct tid_memory {
    enum tid_sharing sharing;
    int least_epc_bits; /* that the chip holds beside all its user memory */
    int most_epc_bits;
    int most_user_bits;
};

struct tid {
    unsigned maker_id; /* the mask designer, MDID */
    unsigned model_id;
    const char *maker; /* static; "" if it is not one that we know */
    const char *model;
    /* Of a chip that we know; else 0. */
    struct tid_memory memory;
    bool has_own_serial; /* its 96 bits differ from tag to tag, though it has no XTID */
    bool locks_only_whole;
    bool lacks_password; /* it has no access password */

    char serial[37]; /* the XTID's, in hex; "" if the chip has none */
    char uri[64];    /* urn:epc:stid:..., or "" without a serial */
};

/* The bits must start with TID_CLASS. */
bool tid_decode(const struct bits *bits, struct tid *tid, const char *field, struct errors *errors);

/* Tells apart the chips that have the same TID, by a PC word that was read from the tag. */
void tid_refine(struct tid *tid, unsigned pc_word);

/* The user memory that is left beside an EPC of that length. */
int tid_user_bits_beside(const struct tid_memory *memory, int epc_bits);

#endif
