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

/* Returns the text from parameter number `index` (from 0) on, or "". Commas in {{}} don't count. */
const char *command_parameter(const struct command *command, int index);

/* Returns a parameter that is given in dots or as {{12mm}}; 0 if it is absent. */
struct length command_length(const struct command *command, int index);

/* What a template's commands have set so far for the next field. Start with a zeroed struct. */
struct field_state {
    struct field_room defaults; /* the font, rotation and justification set by ^CF and ^FW */
    struct field_room room;
    char hex_indicator;
    bool in_barcode;
    bool has_other_unit;  /* ^MU has set inches or millimetres in place of dots */
    struct length home_x; /* the label's origin, as set by ^LH */
    struct length home_y;
    struct length shift;     /* the offset to the right that ^LS gives */
    char replaced_fonts[20]; /* the letters of resident fonts that ^CW has replaced */
};

/* Updates the state with a command. Call it for each of a template's commands in order. */
void field_state_note(struct field_state *state, const struct command *command);

/* The state of setup_drops() within one template. Start with a zeroed struct. */
struct setup_filter {
    bool is_off;      /* true after {{setup}}, from where on no command is dropped */
    unsigned changed; /* bit i: the template has given settings[i] a non-default value */
};

/* Whether to drop a command that would reset a printer setting, as ^LH0,0. Call in file order. */
bool setup_drops(struct setup_filter *filter, const char *command, size_t length);

/* Returns "^LH0,0" if the template has moved the origin, lest later labels inherit it; or "". */
const char *setup_end_format(const struct setup_filter *filter);

#endif
