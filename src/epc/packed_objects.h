/* The contents of user memory, as ID List Packed Objects of Data Format 9 (TDS annex M). Pure. */
#ifndef EPC_PACKED_OBJECTS_H
#define EPC_PACKED_OBJECTS_H

#include "gs1/data.h"

enum {
    PACKED_ITEMS_MAX = 64
};

/* As they are stored: an encoder need not have checked them. */
struct packed_list {
    size_t count;
    struct packed_item {
        char code[AI_CODE_SIZE];
        char value[AI_VALUE_SIZE];
    } items[PACKED_ITEMS_MAX];
};

/* Reads a dump from the bank's first word, in any spelling that bits_from_hex() takes. What follows
 * the terminator is not looked at. */
bool packed_read(const char *hex, struct packed_list *list, const char *field,
                 struct errors *errors, struct errors *warnings);

/* Adds each item with gs1_add(), and says whether all are good. */
bool packed_read_elements(const struct packed_list *list, struct gs1_data *data, const char *field,
                          struct errors *errors);

/* Adds hex digits, in whole words, with the DSFID and the terminator. data is valid and not empty.
 * What it gives is part of the stored format: the record keeps the elements alone. */
bool packed_write(const struct gs1_data *data, struct buf *hex, const char *field,
                  struct errors *errors);

#endif
