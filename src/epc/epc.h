/* An Electronic Product Code, to and from bits. Pure and thread-safe. */
#ifndef EPC_EPC_H
#define EPC_EPC_H

#include "epc/bits.h"
#include "epc/identity.h"

/* Of the PC word (Gen2 6.3.2.1.2.2). Its first five bits count the EPC's words. */
enum {
    EPC_PC_UMI = 0x0400,    /* user memory holds data */
    EPC_PC_XI = 0x0200,     /* an XPC word follows */
    EPC_PC_TOGGLE = 0x0100, /* no GS1 EPC follows */
    EPC_PC_ATTRIBUTES = 0x00FF,
};

/* data must hold the family's key and serial; a + scheme carries its other elements too, and a
 * dated one leads with the first date among them. Errors go under field, or under the element
 * that causes them. If the EPC is too long, bits->length still tells its size. */
bool epc_encode(const struct epc *epc, struct bits *bits, const char *field, struct errors *errors);

/* The bits may go on past the EPC, with zeros. */
bool epc_decode(const struct bits *bits, struct epc *epc, const char *field, struct errors *errors);

/* The same for bits that may go on with anything, which gets a warning: +AIDC data behind a toggle
 * that denies it is read (TDS 14.5.1), and other bits are left out (14.4). */
bool epc_decode_loosely(const struct bits *bits, struct epc *epc, const char *field,
                        struct errors *errors, struct errors *warnings);

/* The Gen2 Protocol Control word for an EPC: its length in words, and no flag. */
unsigned epc_pc_word(const struct bits *bits);

#endif
