/* The chip in one label, as the printer's reader meets it. */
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

struct tag {
    uint8_t bank[TAG_BANK_BYTES]; /* CRC, PC and EPC */
    size_t bank_size;
    uint8_t tid[TAG_TID_BYTES];
    uint8_t user[TAG_USER_BYTES];
    size_t user_size;
    size_t user_written; /* bytes, from the start */
    bool is_written;
    char lock[2];      /* L or P for the EPC, W for the whole chip; or "" */
    char user_lock[2]; /* L or P; or "" */
    char password[9];
};

/* A tag as it comes from the factory. */
void tag_init(struct tag *tag, const struct settings *settings, uint64_t serial);

/* By its PC word. */
size_t tag_epc_bytes(const struct tag *tag);

/* Each is false if the printer would void the label. */

/* ^RFW with hex data. start and count are in bytes. */
bool tag_write(struct tag *tag, const struct settings *settings, char bank, size_t start,
               size_t count, const char *hex);

/* kind is for the EPC, or W for the whole chip; user_kind is 0 to leave user memory open. */
bool tag_lock(struct tag *tag, const struct settings *settings, char kind, char user_kind);

#endif
