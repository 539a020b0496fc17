/* The ZPL commands of a template's file, in which placeholders may stand. */
#ifndef LAYOUT_ZPL_COMMAND_H
#define LAYOUT_ZPL_COMMAND_H

#include <stdbool.h>
#include <stddef.h>

#include "layout/template.h"

/* A ZPL command with all that follows it up to the next, placeholders included. */
struct command {
    char name[4]; /* in upper case, such as "^FO"; "" for what precedes the first */
    const char *start;
    const char *parameters;
    const char *end;
};

/* Where the placeholder that starts here ends, or NULL if none does. */
const char *command_placeholder_end(const char *at);

struct command command_next(const char *start);

/* Whether its name starts like that. */
bool command_is(const struct command *command, const char *name);

/* The text from that parameter on, or "". A comma inside a placeholder separates none. */
const char *command_parameter(const struct command *command, int index);

/* A parameter in dots or as {{12mm}}; 0 if it is absent. */
struct length command_length(const struct command *command, int index);

/* Start with a zeroed one. */
struct field_state {
    struct field_room defaults; /* as ^CF and ^FW leave them */
    struct field_room room;
    char hex_indicator;
    bool in_barcode;
    bool has_other_unit;  /* than dots, by ^MU */
    struct length home_x; /* from ^LH */
    struct length home_y;
    struct length shift;     /* to the right, from ^LS */
    char replaced_fonts[20]; /* by ^CW */
};

/* Takes a template's commands in turn. */
void field_state_note(struct field_state *state, const struct command *command);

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
