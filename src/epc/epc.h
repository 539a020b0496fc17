/* Encoding and decoding the bits of an Electronic Product Code (EPC), in any scheme. */
#ifndef EPC_EPC_H
#define EPC_EPC_H

#include "epc/bits.h"
#include "epc/identity.h"

/* Flags of a tag's PC word, after the five bits that count EPC words (Gen2 6.3.2.1.2.2). */
enum {
    EPC_PC_UMI = 0x0400,    /* User Memory Indicator: the tag's user memory holds data */
    EPC_PC_XI = 0x0200,     /* XPC Indicator: an extended PC (XPC) word follows the PC word */
    EPC_PC_TOGGLE = 0x0100, /* the tag holds an ISO identifier, not a GS1 EPC */
    EPC_PC_ATTRIBUTES = 0x00FF,
};

/* Encodes an EPC. epc->data must hold the GS1 key and serial; a scheme such as SGTIN+ encodes its
 * other elements too, and DSGTIN+ puts the first date in front. Errors name `field`, or the field
 * of the element at fault. If the EPC is too long, bits->length is still its full size. */
bool epc_encode(const struct epc *epc, struct bits *bits, const char *field, struct errors *errors);

/* Decodes an EPC. Any bits after its end must be zeros. */
bool epc_decode(const struct bits *bits, struct epc *epc, const char *field, struct errors *errors);

/* Like epc_decode(), but other data after the EPC only gets a warning: +AIDC data is read even if
 * its toggle bit is off (TDS 14.5.1), and any other bits are ignored (14.4). */
bool epc_decode_loosely(const struct bits *bits, struct epc *epc, const char *field,
                        struct errors *errors, struct errors *warnings);

/* Returns the Gen2 Protocol Control word for an EPC: its length in words, and no flag. */
unsigned epc_pc_word(const struct bits *bits);

#endif
