/* Splits a template into ZPL commands, and tracks what they set. Private to src/layout. */
#ifndef LAYOUT_ZPL_COMMAND_H
#define LAYOUT_ZPL_COMMAND_H

#include <stdbool.h>
#include <stddef.h>

#include "layout/template.h"

/* A ZPL command with all that follows it up to the next, placeholders included. */
struct command {
    char name[4]; /* in upper case, such as "^FO"; "" for text before the first command */
    const char *start;
    const char *parameters;
    const char *end;
};

/* Returns the end of the {{placeholder}} that starts at this position, or NULL if none does. */
const char *command_placeholder_end(const char *at);

struct command command_next(const char *start);

/* Whether the command's name starts with that text, so that "^B" matches every barcode. */
bool command_is(const struct command *command, const char *name);

/* Returns the text from parameter index on, or "". Commas inside a placeholder do not count. */
const char *command_parameter(const struct command *command, int index);

/* Returns a parameter that is given in dots or as {{12mm}}; 0 if it is absent. */
struct length command_length(const struct command *command, int index);

/* What a template's commands have set so far for the next field. Start with a zeroed struct. */
struct field_state {
    struct field_room defaults; /* as ^CF and ^FW leave them */
    struct field_room room;
    char hex_indicator;
    bool in_barcode;
    bool has_other_unit;  /* ^MU has set inches or millimetres in place of dots */
    struct length home_x; /* from ^LH */
    struct length home_y;
    struct length shift;     /* the offset to the right that ^LS gives */
    char replaced_fonts[20]; /* the letters of resident fonts that ^CW has replaced */
};

/* Updates the state with a command. Call it for each of a template's commands in order. */
void field_state_note(struct field_state *state, const struct command *command);

/* The state of setup_drops() within one template. Start with a zeroed struct. */
struct setup_filter {
    bool is_off;      /* set once the template has said {{setup}} */
    unsigned changed; /* a bit for each setting that the template has moved off its default */
};

/* Whether to drop a command since it would undo the printer's set-up. Call for each in order. */
bool setup_drops(struct setup_filter *filter, const char *command, size_t length);

/* Returns ZPL that resets a ^LH at the format's end, so that no later label inherits it; or "". */
const char *setup_end_format(const struct setup_filter *filter);

#endif
