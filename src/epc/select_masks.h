/* Masks for Gen2's Select command, by which an RFID reader finds the tags with a given GTIN, date
 * or lot (GS1 US guideline, 1.6). */
#ifndef EPC_SELECT_MASKS_H
#define EPC_SELECT_MASKS_H

#include "epc/epc.h"

enum {
    SELECT_CHOICES_MAX = 16
};

/* A mask: the bits that a tag's EPC bank must have at an address. */
struct select_mask {
    size_t pointer; /* the address, in bits from the bank's start; the EPC starts at 32 */
    struct bits bits;
};

/* The masks for one bit layout that a searched-for tag can have. The tag matches all of them. A
 * reader that takes only one mask can use the first, which lets more unwanted tags through. */
struct select_choice {
    const struct epc_scheme *scheme;
    struct select_mask masks[3];
    size_t mask_count;
    const char *also_matches; /* static text that says which unwanted tags match too */
};

struct select_list {
    struct select_choice choices[SELECT_CHOICES_MAX];
    size_t count;
};

/* Whether select_add() can make masks for the scheme: only for the SGTIN family. */
bool select_knows(const struct epc_scheme *scheme);

/* Appends sets of masks that together find every tag of the scheme with the GTIN in `wanted`, and
 * its date and lot if it has them. A TDS 1 scheme needs the company prefix's length. */
bool select_add(const struct epc_scheme *scheme, const struct gs1_data *wanted,
                size_t prefix_length, struct select_list *list, struct errors *errors);

#endif
