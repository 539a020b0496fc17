/* A tag's EPC bank as a reader gives it: hex or base64, bare or padded, perhaps behind the PC word,
 * or behind the CRC and the PC word (Gen2 6.3.2.1.2). Pure. */
#ifndef EPC_BANK_DUMP_H
#define EPC_BANK_DUMP_H

#include "epc/epc.h"

enum {
    DUMP_SIZE = BITS_HEX_SIZE + 12 /* with a CRC, a PC word and an XPC word */
};

/* Tells the plant's own tags from others. Of two valid readings, the plant's own is taken. */
struct dump_owner {
    bool (*owns)(const struct epc *epc, const void *context); /* NULL if no tag is known */
    const void *context;
};

struct dump {
    char hex[DUMP_SIZE];
    bool is_base64;
    struct dump_owner owner;
};

/* False if the text is neither hex nor base64 that is long enough for an EPC. */
bool dump_open(const char *text, struct dump_owner owner, struct dump *dump);

/* Whether the dump's owner knows that EPC. */
bool dump_is_owned(const struct dump *dump, const struct epc *epc);

/* Whether it holds a valid EPC, and a PC word or a CRC ahead of that fits the EPC. */
bool dump_is_whole(const struct dump *dump);

/* Takes the likeliest valid reading, and warns of the words ahead of it and of any other. */
bool dump_read(const struct dump *dump, struct epc *epc, const char *field,
               struct errors *warnings);

/* Where that fails: takes an EPC in hex that goes on with other data, with a warning. */
bool dump_read_loosely(const struct dump *dump, struct epc *epc, const char *field,
                       struct errors *warnings);

/* Where both fail: the error of the reading that comes nearest, or two that are as likely. */
void dump_explain(const struct dump *dump, const char *field, struct errors *errors);

/* Whether it has the length or the start of an EPC. */
bool dump_resembles_epc(const struct dump *dump);

/* Adds what an EPC says, for a message. */
void dump_describe(const struct epc *epc, struct buf *out);

#endif
