/* The ID table of Data Format 9 (TDS table F.2). All data here is static. */
#ifndef EPC_PACKED_TABLE_H
#define EPC_PACKED_TABLE_H

#include <stdbool.h>
#include <stddef.h>

enum {
    PACKED_DSFID = 0x89,    /* the access method Packed Objects, and Data Format 9 */
    PACKED_NO_FLAGS = 0x08, /* format flags that ask for nothing (I.4.3) */
    PACKED_ID_BASE = 90,
    PACKED_ID_BITS = 7,
    PACKED_PAIR_BITS = 13,
    PACKED_PARTS_MAX = 3,
};

/* One AI. Two rows with the same id and choice are coded together, as 02 and 37 are. */
struct packed_row {
    unsigned id;
    unsigned choice_bits; /* of a selection, or of a secondary table's index */
    unsigned choice;
    const char *code;
    unsigned last_digits; /* how many values the n of a code such as 310n has; else 0 */
    const char *format;   /* as in J.2.3; in brackets for an AI that its partner may lack */
};

/* A stretch of a value. */
struct packed_part {
    size_t min;
    size_t max; /* 0 for no limit */
    bool is_numeric;
};

/* Each is NULL if there is none. */
const struct packed_row *packed_table_by_code(const char *code);
const struct packed_row *packed_table_by_id(unsigned id); /* its first row */
const struct packed_row *packed_table_choose(const struct packed_row *first, unsigned choice);

/* The row that is coded ahead of this one, and behind it. */
const struct packed_row *packed_table_leader(const struct packed_row *row);
const struct packed_row *packed_table_follower(const struct packed_row *row);

bool packed_table_is_optional(const struct packed_row *row);

/* Gives their number. */
size_t packed_table_parts(const struct packed_row *row, struct packed_part parts[PACKED_PARTS_MAX]);

#endif
