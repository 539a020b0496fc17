/* A ZPL file with placeholders, parsed and checked. It never changes, so threads may share it. */
#ifndef LAYOUT_TEMPLATE_H
#define LAYOUT_TEMPLATE_H

#include "layout/barcode.h"
#include "layout/fit.h"
#include "layout/textbox.h"
#include "layout/value.h"

/* The part_is functions below go by this order. */
enum part_kind {
    PART_ZPL,    /* passes through */
    PART_LENGTH, /* millimetres, as dots */
    PART_FIELD,  /* a ^FD of the template's own, with values in it */
    PART_BOX,
    PART_IMAGE,
    PART_SYMBOL,
    PART_BARCODE,
    PART_MATRIX,
    PART_RFID,
    PART_IF,   /* goes on at jump unless its condition holds */
    PART_ELSE, /* goes on at jump */
    PART_END,
    PART_DPI,
    PART_DATE_FORMAT, /* of the values that follow it in the file */
    PART_PRINTER_FONT,
    PART_SETUP, /* lets the commands of zpl_command.h pass from here on */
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
    /* In a GS1-128: the AI that the template gives it, and a fixed start of its value; or "". */
    char code[AI_CODE_SIZE];
    char lead[8];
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
    bool ends_at_x;   /* justified to the right */
    int rotation;
    enum textbox_align align; /* in its block */
    bool reverse;
    char font;
    int line_gap;      /* of ^FB, in dots */
    bool follows_text; /* placed by a ^FT that leaves a coordinate out */
    bool has_own_font; /* one that was loaded into the printer */
    bool fixed_pitch;
};

struct part {
    enum part_kind kind;
    int line;
    int charset;          /* the ^CI in force */
    struct piece *pieces; /* the ZPL, the text, or the condition's values */
    size_t piece_count;
    int number; /* the length of the ZPL; micrometres; dpi; or the N of `if symbols > N` */
    size_t jump;
    size_t most_symbols; /* that a label has when it gets here */
    struct textbox text; /* in micrometres; an image has only its frame */
    bool is_never_cut;
    struct fit_box symbol;
    const struct symbology *symbology; /* of a PART_SYMBOL */
    struct field_room room;
    struct length home_x; /* by which ^LH and ^LS move it */
    struct length home_y;
};

struct piece *part_add_piece(struct part *part);
void part_free(struct part *part);

/* Whether it has a box on the label. */
static inline bool part_is_placed(const struct part *part)
{
    return part->kind >= PART_BOX && part->kind <= PART_MATRIX;
}

/* Whether a template has at most one, which every label then has. */
static inline bool part_is_sole(const struct part *part)
{
    return part->kind >= PART_BARCODE && part->kind <= PART_RFID;
}

/* Whether it prints nothing, and so may stand outside ^XA and ^XZ. */
static inline bool part_is_setting(const struct part *part)
{
    return part->kind >= PART_DPI;
}

static inline bool part_is_symbol(const struct part *part)
{
    return part->kind >= PART_SYMBOL && part->kind <= PART_MATRIX;
}

/* Where an area of the part's own lies on the label. */
struct rect part_from_home(const struct part *part, struct rect area, int dpi);

/* What a box, an image or a symbol may ink or needs blank on the label, given at most that many
 * symbols in the barcode. */
struct rect part_footprint(const struct part *part, size_t symbols, int dpi);

static inline int part_dots(struct length length, int dpi)
{
    return length.dots + geometry_dots(length.micrometres, dpi);
}

struct template
{
    char name[JOB_NAME_SIZE];
    bool is_stock;
    char *source;        /* the file's text with its images, which a job keeps */
    uint32_t hash;       /* of the source */
    uint64_t serial;     /* from 1; no other template of this process has it */
    int dpi;             /* the only one it is made for, or 0 */
    struct length width; /* from ^PW and ^LL, or 0 */
    struct length height;
    struct part *parts;
    size_t part_count;
    /* Among the parts, or NULL. */
    const struct part *barcode;
    const struct part *matrix;
    const struct part *rfid;
    const struct part **symbols; /* those two, and each {{symbol}} */
    size_t symbol_count;
    const char **texts; /* the names of its free texts, borrowed from the parts */
    size_t text_count;
    struct value_list named;
    struct buf left_out; /* the names of the commands that do not pass; see zpl_command.h */
    bool has_printer_font;
    bool may_cover;          /* whether its plain ZPL, or the label's edge, can reach a symbol */
    struct buf cover_remark; /* where, if that is likely */
};

void template_free(struct template *template);

bool template_has_text(const struct template *template, const char *name);

/* Whether an area in dots lies on the label, as far as its size is known. */
bool template_holds(const struct template *template, struct rect area, int dpi);

/* Whether two of its parts stand on either side of an {{else}}. */
bool template_excludes(const struct template *template, const struct part *one,
                       const struct part *other);

#endif
