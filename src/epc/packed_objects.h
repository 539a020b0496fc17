/* Reading and writing GS1 elements in a tag's user memory, as Packed Objects (TDS 17). */
#ifndef EPC_PACKED_OBJECTS_H
#define EPC_PACKED_OBJECTS_H

#include "gs1/data.h"

enum {
    PACKED_ITEMS_MAX = 64
};

/* The AIs and values read from user memory, not yet validated as GS1 data. */
struct packed_list {
    size_t count;
    struct packed_item {
        char code[AI_CODE_SIZE];
        char value[AI_VALUE_SIZE];
    } items[PACKED_ITEMS_MAX];
};

/* Parses the hex of user memory (see bits_from_hex()), from word 0 up to the terminator. */
bool packed_read(const char *hex, struct packed_list *list, const char *field,
                 struct errors *errors, struct errors *warnings);

/* Adds each item of `list` to `data` with gs1_add(), and returns whether all are valid. */
bool packed_read_elements(const struct packed_list *list, struct gs1_data *data, const char *field,
                          struct errors *errors);

/* Encodes `data`, which must be valid and not empty, as the hex of user memory: the format byte
 * (DSFID), one Packed Object and a terminator, in whole words. The output must never change between
 * releases, since the store saves only the elements and encodes them again. */
bool packed_write(const struct gs1_data *data, struct buf *hex, const char *field,
                  struct errors *errors);

#endif
