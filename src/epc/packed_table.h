/* The table of IDs for AIs in Packed Objects (TDS table F.2). Private to src/epc. */
#ifndef EPC_PACKED_TABLE_H
#define EPC_PACKED_TABLE_H

#include <stdbool.h>
#include <stddef.h>

enum {
    PACKED_DSFID = 0x89,    /* user memory's first byte: Packed Objects, Data Format 9 */
    PACKED_NO_FLAGS = 0x08, /* a Packed Object's flags byte with no option set (TDS I.4.3) */
    PACKED_ID_BASE = 90,
    PACKED_ID_BITS = 7,
    PACKED_PAIR_BITS = 13,
    PACKED_PARTS_MAX = 3,
};

/* One AI's coding. Two rows with equal `id` and `choice` form a pair, like AIs 02 and 37. */
struct packed_row {
    unsigned id;
    unsigned choice_bits; /* the bits in `choice`, which selects among the AIs that share an `id` */
    unsigned choice;
    const char *code;
    unsigned last_digits; /* for a code such as 310n, n is below this number; else 0 */
    const char *format; /* such as "3n 1*9an" (TDS J.2.3); in [] for a pair's optional second AI */
};

/* One part of an AI's value: a run of digits or of text, with its limits in characters. */
struct packed_part {
    size_t min;
    size_t max; /* 0 for no limit */
    bool is_numeric;
};

/* Each look-up returns NULL if there is no such row. */
const struct packed_row *packed_table_by_code(const char *code);
const struct packed_row *packed_table_by_id(unsigned id); /* the first row with that ID */
const struct packed_row *packed_table_choose(const struct packed_row *first, unsigned choice);

/* For two AIs that are coded together, these return the row before or after this one; else NULL. */
const struct packed_row *packed_table_leader(const struct packed_row *row);
const struct packed_row *packed_table_follower(const struct packed_row *row);

bool packed_table_is_optional(const struct packed_row *row);

/* Parses a row's format into parts, and returns their number. */
size_t packed_table_parts(const struct packed_row *row, struct packed_part parts[PACKED_PARTS_MAX]);

#endif
