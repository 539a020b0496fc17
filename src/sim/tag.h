/* The simulated RFID chip in one label: its memory banks, passwords and locks. */
#ifndef SIM_TAG_H
#define SIM_TAG_H

#include <stddef.h>
#include <stdint.h>

#include "sim/settings.h"

enum {
    TAG_PC_AT = 2,
    TAG_EPC_AT = 4,
    TAG_BANK_BYTES = 66,
    TAG_TID_BYTES = 12,
    TAG_USER_BYTES = 1024,
};

/* What can be locked, in the order of ^RLM's parameters. */
enum tag_area {
    TAG_KILL,
    TAG_ACCESS,
    TAG_EPC,
    TAG_USER,
    TAG_AREAS
};

struct tag {
    uint8_t bank[TAG_BANK_BYTES]; /* the EPC bank: CRC, PC word and EPC */
    size_t bank_size;
    uint8_t tid[TAG_TID_BYTES];
    uint8_t user[TAG_USER_BYTES];
    size_t user_size;
    size_t user_written; /* how many bytes at the start of user memory have been written */
    bool is_written;
    /* Each area's lock: ^RLM's letter, or "" for none. After ^RLP, locks[TAG_EPC] is "W". */
    char locks[TAG_AREAS][2];
    char passwords[TAG_ACCESS + 1][9]; /* in hex; "" until one is written */
};

/* Initialises a tag as it comes from the factory, with that serial in its TID. */
void tag_init(struct tag *tag, const struct settings *settings, uint64_t serial);

/* Returns the length of the tag's EPC in bytes, as its PC word gives it. */
size_t tag_epc_bytes(const struct tag *tag);

/* Carries out ^RLP, which locks the whole chip for ever. */
void tag_lock_whole(struct tag *tag);

/* Each of the functions below returns false if the printer would void the label. */

/* Carries out ^RFW with hex data. `start` and `count` are in bytes. */
bool tag_write(struct tag *tag, const struct settings *settings, char bank, size_t start,
               size_t count, const char *hex);

/* Writes the passwords (^RFW,H,P). The data is "ACCESS,KILL", and either may be left out. */
bool tag_write_passwords(struct tag *tag, const struct settings *settings, const char *data);

/* Carries out ^RLM. kinds[area] is its letter U, L, O or P; or 0 to leave that lock as it is. */
bool tag_lock(struct tag *tag, const struct settings *settings, const char kinds[TAG_AREAS]);

#endif
