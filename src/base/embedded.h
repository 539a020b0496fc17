/* Files built into the daemon by build-aux/embed. Each list ends with a NULL name. */
#ifndef BASE_EMBEDDED_H
#define BASE_EMBEDDED_H

#include <stddef.h>

struct embedded_file {
    const char *name;          /* the file's name, without its folder */
    const unsigned char *data; /* the file's `length` bytes, followed by a NUL */
    size_t length;
};

extern const struct embedded_file embedded_templates[];
extern const struct embedded_file embedded_v1_templates[];
extern const struct embedded_file embedded_page[];

#endif
