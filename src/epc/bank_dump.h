/* Parsing a tag's EPC bank as an RFID reader gives it: hex or base64, bare or padded, perhaps
 * behind the PC word, or behind the CRC and the PC word (Gen2 6.3.2.1.2). */
#ifndef EPC_BANK_DUMP_H
#define EPC_BANK_DUMP_H

#include "epc/epc.h"

enum {
    DUMP_SIZE = BITS_HEX_SIZE + 12 /* room for the hex of an EPC, a CRC, a PC and an XPC word */
};

/* A callback that recognises the plant's own tags, which win over other valid readings. */
struct dump_owner {
    bool (*owns)(const struct epc *epc, const void *context); /* NULL if no tag is known */
    const void *context;
};

struct dump {
    char hex[DUMP_SIZE];
    bool is_base64;
    struct dump_owner owner;
};

/* Fills dump from the text. Returns false unless that is hex, or base64 long enough for an EPC. */
bool dump_open(const char *text, struct dump_owner owner, struct dump *dump);

/* Whether the callback in dump->owner recognises the EPC as one of the plant's own. */
bool dump_is_owned(const struct dump *dump, const struct epc *epc);

/* Whether the dump holds a valid EPC, and any PC word or CRC before the EPC agrees with it. */
bool dump_is_whole(const struct dump *dump);

/* Decodes the dump's likeliest valid reading. Warns of a PC word or CRC, and of a rival reading. */
bool dump_read(const struct dump *dump, struct epc *epc, const char *field,
               struct errors *warnings);

/* A fallback for dump_read(): decodes a hex EPC that has other data after it, with a warning. */
bool dump_read_loosely(const struct dump *dump, struct epc *epc, const char *field,
                       struct errors *warnings);

/* Adds the error for a dump that could not be read: its nearest reading's, or that two are tied. */
void dump_explain(const struct dump *dump, const char *field, struct errors *errors);

/* Whether the dump has the length or the header of an EPC. */
bool dump_resembles_epc(const struct dump *dump);

/* Appends an EPC's GS1 elements, or else its URI, for use in an error message. */
void dump_describe(const struct epc *epc, struct buf *out);

#endif
