/* A template after parsing: a flat list of steps that render.c follows. */
#ifndef LABEL_NODE_H
#define LABEL_NODE_H

#include "layout/fit.h"
#include "layout/textbox.h"
#include "layout/value.h"

enum node_kind {
    NODE_ZPL,    /* passes through */
    NODE_LENGTH, /* millimetres, as dots */
    NODE_FIELD,  /* a ^FD of the template's own, with values in it */
    NODE_BOX,
    NODE_BARCODE,
    NODE_MATRIX,
    NODE_RFID,
    NODE_IF,   /* goes on at jump unless its condition holds */
    NODE_ELSE, /* goes on at jump */
    NODE_END,
    NODE_DPI,
};

/* A length that a template gives in dots, or in micrometres. */
struct length {
    int dots;
    int micrometres;
};

/* Fixed text, or with literal NULL a value. */
struct piece {
    char *literal;
    struct value value;
};

/* What the ZPL before a field says about the room it has. */
struct field_room {
    struct length x;
    struct length y;
    struct length font_height;
    struct length font_width;
    struct length block_width;
    struct length block_height; /* of ^TB */
    int block_lines;            /* of ^FB */
    enum field_block block;
    bool on_baseline; /* placed by ^FT */
    bool turned;
    bool fixed_pitch;
};

struct node {
    enum node_kind kind;
    int line;
    int charset;          /* the ^CI in force */
    struct piece *pieces; /* the ZPL, the text, or the condition's value */
    size_t piece_count;
    int number; /* the length of the ZPL; micrometres; dpi; or the N of `if symbols > N` */
    size_t jump;
    size_t most_symbols; /* that a label has when it gets here */
    struct textbox text; /* in micrometres */
    struct fit_box symbol;
    struct field_room room;
};

struct piece *node_add_piece(struct node *node);
void node_free(struct node *node);

static inline int node_dots(struct length length, int dpi)
{
    return length.dots + geometry_dots(length.micrometres, dpi);
}

#endif
