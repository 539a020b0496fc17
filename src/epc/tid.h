/* Decoding a tag's TID bank (TDS 16), which names its chip; and what known chips can hold. */
#ifndef EPC_TID_H
#define EPC_TID_H

#include "epc/bits.h"

enum {
    TID_CLASS = 0xE2
};

/* How a chip shares its memory between the EPC and user memory. */
enum tid_sharing {
    TID_UNKNOWN, /* the chip is unknown, and so are its sizes */
    TID_SEPARATE,
    TID_LENT,    /* a longer EPC takes cells from user memory as it is written */
    TID_DIVIDED, /* the cells were divided before the tag was sold, and the TID does not say how */
};

struct tid_memory {
    enum tid_sharing sharing;
    int least_epc_bits; /* the longest EPC that leaves all user memory usable */
    int most_epc_bits;
    int most_user_bits;
};

struct tid {
    unsigned maker_id; /* the mask designer, MDID */
    unsigned model_id;
    const char *maker; /* static; "" if the maker is unknown */
    const char *model;
    /* The next four members are zero for an unknown chip. */
    struct tid_memory memory;
    bool has_own_serial; /* the TID is unique to each tag, though it has no XTID */
    bool locks_only_whole;
    bool lacks_password; /* the chip has no access password */

    char serial[37]; /* the serial of the extended TID (XTID), in hex; "" if none */
    char uri[64];    /* urn:epc:stid:..., or "" without a serial */
};

/* Decodes a TID, whose first byte must be TID_CLASS. */
bool tid_decode(const struct bits *bits, struct tid *tid, const char *field, struct errors *errors);

/* Tells apart the chips that have the same TID, by a PC word that was read from the tag. */
void tid_refine(struct tid *tid, unsigned pc_word);

/* Returns how many bits of user memory are left beside an EPC of that length. */
int tid_user_bits_beside(const struct tid_memory *memory, int epc_bits);

#endif
