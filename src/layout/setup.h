/* The ZPL commands that would undo how a plant has set its printer up. Label designers put them
 * into every export. */
#ifndef LAYOUT_SETUP_H
#define LAYOUT_SETUP_H

#include <stdbool.h>
#include <stddef.h>

/* What a template has done so far. Start with a zeroed one. */
struct setup_filter {
    bool is_off;      /* since {{setup}} */
    unsigned changed; /* a bit for each setting that it has moved off its default */
};

/* Takes a template's commands in turn, each with its parameters. True for one to leave out. */
bool setup_drops(struct setup_filter *filter, const char *command, size_t length);

/* ZPL for the end of a format, so that the next layout does not inherit its origin; or "". */
const char *setup_end_format(const struct setup_filter *filter);

#endif
