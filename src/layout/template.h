/* A ZPL file with placeholders, parsed and checked. It never changes, so threads may share it. */
#ifndef LAYOUT_TEMPLATE_H
#define LAYOUT_TEMPLATE_H

#include "layout/part.h"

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
    struct buf left_out; /* the names of the commands that do not pass; see setup.h */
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
