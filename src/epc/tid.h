/* Decoding a tag's TID bank (TDS 16), which names its chip; and what known chips can hold. */
#ifndef EPC_TID_H
#define EPC_TID_H

#include "epc/bits.h"

enum {
    TID_CLASS = 0xE2
};

/* How a chip shares its memory between the EPC and user memory. */
enum tid_sharing {
    TID_UNKNOWN, /* the chip's memory sizes are not known */
    TID_SEPARATE,
    TID_LENT,    /* writing a longer EPC shrinks user memory, in blocks of 64 bits */
    TID_DIVIDED, /* the split was configured before the tag was sold; the TID does not show it */
};

struct tid_memory {
    enum tid_sharing sharing;
    int least_epc_bits; /* the longest EPC that leaves all user memory usable */
    int most_epc_bits;
    int most_user_bits;
};

struct tid {
    unsigned maker_id; /* the number of the chip's maker (MDID, mask designer ID) */
    unsigned model_id;
    const char *maker; /* the maker's name, a static string; "" if unknown */
    const char *model;
    /* The next four members are zero for an unknown chip. */
    struct tid_memory memory;
    bool has_own_serial;   /* the TID is unique to each tag, though it has no extended TID (XTID) */
    bool locks_only_whole; /* the chip can lock only all of its memory at once */
    bool lacks_password;   /* the chip has no access password */

    char serial[37]; /* the serial of the extended TID (XTID), in hex; "" if none */
    char uri[64];    /* urn:epc:stid:..., or "" without a serial */
};

/* Decodes a TID, whose first byte must be TID_CLASS. */
bool tid_decode(const struct bits *bits, struct tid *tid, const char *field, struct errors *errors);

/* Corrects the model, for chips that share a TID, by the UMI bit of the tag's PC word. */
void tid_refine(struct tid *tid, unsigned pc_word);

/* Returns how many bits of user memory are left beside an EPC of that length. */
int tid_user_bits_beside(const struct tid_memory *memory, int epc_bits);

#endif
