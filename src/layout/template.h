/* A ZPL file with placeholders, parsed into a list of parts. It never changes once parsed. */
#ifndef LAYOUT_TEMPLATE_H
#define LAYOUT_TEMPLATE_H

#include "layout/barcode_encoder.h"
#include "layout/symbol_fit.h"
#include "layout/textbox.h"
#include "layout/value.h"

/* The kinds of a template's parts. The part_is_...() functions test ranges, so order matters. */
enum part_kind {
    PART_ZPL,    /* plain ZPL, copied to the label */
    PART_LENGTH, /* a length in millimetres, written as dots */
    PART_FIELD,  /* a ^FD field in the template's ZPL, with placeholders or non-ASCII text */
    PART_BOX,
    PART_IMAGE,
    PART_SYMBOL,
    PART_BARCODE,
    PART_MATRIX,
    PART_RFID,
    PART_IF,   /* {{if}}: rendering skips to the part at index `jump` if it is false */
    PART_ELSE, /* {{else}}: rendering skips to the part at index `jump` */
    PART_END,
    PART_DPI,
    PART_DATE_FORMAT, /* sets the format of the dates that follow it in the file */
    PART_PRINTER_FONT,
    PART_SETUP, /* {{setup}}: from here on, commands that reset printer settings are not dropped */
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
    /* For "(420)US" text.zip in a gs1-128 {{symbol}}, `code` is "420" and `lead` "US"; else "". */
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
    struct length block_height; /* the height of a ^TB block */
    int block_lines;            /* the most lines of a ^FB block */
    enum field_block block;
    bool on_baseline; /* placed by ^FT, so `y` is the text's baseline and not its top */
    bool ends_at_x;   /* right-justified, so the text ends at `x` */
    int rotation;
    enum textbox_align align; /* the alignment of lines in a ^FB block */
    bool reverse;
    char font;
    int line_gap;      /* the extra dots between the lines of a ^FB block */
    bool follows_text; /* its ^FT omits x or y, so it continues after the previous text */
    bool has_own_font; /* the font is not built in, but was downloaded to the printer */
    bool fixed_pitch;
};

struct part {
    enum part_kind kind;
    int line;
    int charset;          /* the number of the last ^CI (character set) before the part */
    struct piece *pieces; /* the ZPL, the text, or the condition's values */
    size_t piece_count;
    /* PART_ZPL's length; PART_LENGTH's micrometres; PART_DPI's dpi; or N of {{if symbols > N}}. */
    int number;
    size_t jump;         /* for PART_IF and PART_ELSE: the index of the part after the branch */
    size_t most_symbols; /* the most GS1-128 rows with which the {{if}}s let this part print */
    struct textbox text; /* a text box, in micrometres; an image uses only the frame */
    bool is_never_cut;
    struct fit_box symbol;
    const struct symbology *symbology; /* set only for a PART_SYMBOL */
    struct field_room room;
    struct length home_x; /* the offset that ^LH and ^LS give the part */
    struct length home_y;
};

struct piece *part_add_piece(struct part *part);
void part_free(struct part *part);

/* Whether the part is a {{box}}, an {{image}} or a barcode, which have a position and size. */
static inline bool part_is_placed(const struct part *part)
{
    return part->kind >= PART_BOX && part->kind <= PART_MATRIX;
}

/* Whether the part is of a kind that a template has at most once, and never under an {{if}}. */
static inline bool part_is_sole(const struct part *part)
{
    return part->kind >= PART_BARCODE && part->kind <= PART_RFID;
}

/* Whether the part is a setting such as {{dpi}}, which is also allowed outside ^XA and ^XZ. */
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

/* Returns the area in dots that a box, image or symbol may print on or needs blank. `symbols` is
 * the most GS1-128 rows to allow for in a {{barcode}}. */
struct rect part_footprint(const struct part *part, size_t symbols, int dpi);

static inline int part_dots(struct length length, int dpi)
{
    return length.dots + geometry_dots(length.micrometres, dpi);
}

struct template
{
    char name[JOB_NAME_SIZE];
    bool is_stock;
    char *source;        /* the file's text with its images embedded; stored with jobs */
    uint32_t hash;       /* the CRC-32 of source */
    uint64_t serial;     /* a number from 1 up, unique among this process's templates */
    int dpi;             /* the only resolution that the template is for, or 0 */
    struct length width; /* the label's size, from ^PW and ^LL; 0 if not given */
    struct length height;
    struct part *parts;
    size_t part_count;
    /* The {{barcode}}, {{datamatrix}} and {{rfid}} among the parts; each NULL if absent. */
    const struct part *barcode;
    const struct part *matrix;
    const struct part *rfid;
    const struct part **symbols; /* all barcode parts: `barcode`, `matrix` and each {{symbol}} */
    size_t symbol_count;
    const char **texts; /* the NAME of each text.NAME used; points into `parts` */
    size_t text_count;
    struct value_list named;
    struct buf left_out; /* the names of the commands that setup_drops() removed */
    bool has_printer_font;
    bool may_cover;          /* a field or the label's edge may spoil a symbol, so check each job */
    struct buf cover_remark; /* a warning for the log, if a field likely covers a symbol */
};

void template_free(struct template *template);

bool template_has_text(const struct template *template, const char *name);

/* Whether an area in dots lies on the label. A size that the template omits sets no limit. */
bool template_holds(const struct template *template, struct rect area, int dpi);

/* Whether two parts are in opposite branches of one {{if}}, so that no label has both. */
bool template_excludes(const struct template *template, const struct part *one,
                       const struct part *other);

#endif
