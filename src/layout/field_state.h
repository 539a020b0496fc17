/* What a template's ZPL has said so far about the field that comes next. */
#ifndef LAYOUT_FIELD_STATE_H
#define LAYOUT_FIELD_STATE_H

#include "layout/command.h"

/* Start with a zeroed one. */
struct field_state {
    struct field_room defaults; /* as ^CF and ^FW leave them */
    struct field_room room;
    char hex_mark;
    bool in_barcode;
    bool has_other_unit;  /* than dots, by ^MU */
    struct length home_x; /* from ^LH */
    struct length home_y;
    struct length shift;     /* to the right, from ^LS */
    char replaced_fonts[20]; /* by ^CW */
};

/* Takes a template's commands in turn. */
void field_state_note(struct field_state *state, const struct command *command);

#endif
