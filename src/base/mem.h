/* Allocation that does not fail. Every accepted job is on disk, so running out of memory ends the
 * process rather than adding an error path to every function. Release with free(). */
#ifndef BASE_MEM_H
#define BASE_MEM_H

#include <stddef.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Returns zero-filled memory. */
void *mem_alloc(size_t size);
void *mem_resize(void *block, size_t size);
char *mem_copy_text(const char *text, size_t length);
char *mem_copy_string(const char *text);

/* Makes room for items[count], zeroes that item, and returns the array, which may have moved. The
 * array must have been grown by this function alone, from NULL. */
void *mem_grow(void *items, size_t count, size_t item_size);

#endif
