/* A ZPL file with placeholders, parsed into a list of parts. It never changes once parsed. */
#ifndef LAYOUT_TEMPLATE_H
#define LAYOUT_TEMPLATE_H

#include "layout/barcode.h"
#include "layout/symbol_fit.h"
#include "layout/textbox.h"
#include "layout/value.h"

/* part_is_placed() and its like test ranges of this enum, so the order matters. */
enum part_kind {
    PART_ZPL,    /* plain ZPL, copied to the label */
    PART_LENGTH, /* a length in millimetres, written as dots */
    PART_FIELD,  /* a ^FD of the template's own, with values in it */
    PART_BOX,
    PART_IMAGE,
    PART_SYMBOL,
    PART_BARCODE,
    PART_MATRIX,
    PART_RFID,
    PART_IF,   /* continues at part.jump unless its condition holds */
    PART_ELSE, /* continues at part.jump */
    PART_END,
    PART_DPI,
    PART_DATE_FORMAT, /* sets the format of the dates that follow it in the file */
    PART_PRINTER_FONT,
    PART_SETUP, /* turns setup_drops() off for the rest of the template */
};

/* A length that a template gives in dots, or in micrometres. */
struct length {
    int dots;
    int micrometres;
};

/* A piece of a part's content: fixed text; or, if literal is NULL, a value of the label. */
struct piece {
    char *literal;
    struct value value;
    /* In a GS1-128: the AI that the template gives it, and a fixed start of its value; or "". */
    char code[AI_CODE_SIZE];
    char lead[8];
};

/* A ^FD field's position, font and block, as the ZPL commands before it have set them. */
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
    enum textbox_align align; /* the alignment of lines in a ^FB block */
    bool reverse;
    char font;
    int line_gap;      /* of ^FB, in dots */
    bool follows_text; /* placed by a ^FT that leaves a coordinate out */
    bool has_own_font; /* the font is one that was loaded into the printer */
    bool fixed_pitch;
};

struct part {
    enum part_kind kind;
    int line;
    int charset;          /* the ^CI in force */
    struct piece *pieces; /* the ZPL, the text, or the condition's values */
    size_t piece_count;
    int number; /* by kind: the ZPL's length; micrometres; dpi; or N of `if symbols > N` */
    size_t jump;
    size_t most_symbols; /* the most GS1-128 rows of a label that reaches this part */
    struct textbox text; /* a text box, in micrometres; an image uses only the frame */
    bool is_never_cut;
    struct fit_box symbol;
    const struct symbology *symbology; /* of a PART_SYMBOL */
    struct field_room room;
    struct length home_x; /* the offset that ^LH and ^LS give the part */
    struct length home_y;
};

struct piece *part_add_piece(struct part *part);
void part_free(struct part *part);

/* Whether the part has a box on the label. */
static inline bool part_is_placed(const struct part *part)
{
    return part->kind >= PART_BOX && part->kind <= PART_MATRIX;
}

/* Whether the part is of a kind that a template has at most once, and never under an {{if}}. */
static inline bool part_is_sole(const struct part *part)
{
    return part->kind >= PART_BARCODE && part->kind <= PART_RFID;
}

/* Whether the part prints nothing, and so may stand outside ^XA and ^XZ. */
static inline bool part_is_setting(const struct part *part)
{
    return part->kind >= PART_DPI;
}

static inline bool part_is_symbol(const struct part *part)
{
    return part->kind >= PART_SYMBOL && part->kind <= PART_MATRIX;
}

/* Returns the area moved by the ^LH and ^LS that are in force for the part. */
struct rect part_from_home(const struct part *part, struct rect area, int dpi);

/* Returns the area of the label that a box, image or symbol may print on or needs blank, if the
 * barcode has at most that many rows. */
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
    uint32_t hash;       /* the CRC-32 of source */
    uint64_t serial;     /* from 1; no other template of this process has it */
    int dpi;             /* the only resolution that the template is for, or 0 */
    struct length width; /* from ^PW and ^LL, or 0 */
    struct length height;
    struct part *parts;
    size_t part_count;
    /* The {{barcode}}, {{datamatrix}} and {{rfid}} among the parts; each NULL if absent. */
    const struct part *barcode;
    const struct part *matrix;
    const struct part *rfid;
    const struct part **symbols; /* barcode, matrix and each {{symbol}} */
    size_t symbol_count;
    const char **texts; /* the names of the free texts used, borrowed from the parts */
    size_t text_count;
    struct value_list named;
    struct buf left_out; /* the names of the commands that setup_drops() removed */
    bool has_printer_font;
    bool may_cover;          /* whether plain ZPL, or the label's edge, can reach a symbol */
    struct buf cover_remark; /* a warning for the log, if a field likely covers a symbol */
};

void template_free(struct template *template);

bool template_has_text(const struct template *template, const char *name);

/* Whether an area in dots lies on the label, as far as its size is known. */
bool template_holds(const struct template *template, struct rect area, int dpi);

/* Whether two parts are in opposite branches of one {{if}}, so that no label has both. */
bool template_excludes(const struct template *template, const struct part *one,
                       const struct part *other);

#endif
