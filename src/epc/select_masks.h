/* Gen2 Select masks that find a GTIN, a date or a lot among tags (GS1 US guideline, 1.6). */
#ifndef EPC_SELECT_MASKS_H
#define EPC_SELECT_MASKS_H

#include "epc/epc.h"

enum {
    SELECT_CHOICES_MAX = 16
};

/* A mask: the bits that a tag's EPC bank must have at an address. */
struct select_mask {
    size_t pointer; /* a bit address; the EPC starts at 32 */
    struct bits bits;
};

/* One way in which a wanted tag can look. Such a tag matches all of the masks; the first alone
 * misses nothing either, but lets more through. */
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

/* Appends the choices that together miss no tag of that scheme. wanted holds a GTIN, and may hold
 * a date and a lot. A scheme of TDS 1 needs prefix_length. */
bool select_add(const struct epc_scheme *scheme, const struct gs1_data *wanted,
                size_t prefix_length, struct select_list *list, struct errors *errors);

#endif
