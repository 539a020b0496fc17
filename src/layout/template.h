/* A ZPL file with placeholders, parsed and checked. It never changes, so threads may share it. */
#ifndef LABEL_TEMPLATE_H
#define LABEL_TEMPLATE_H

#include "layout/part.h"

struct template
{
    char name[JOB_NAME_SIZE];
    bool is_stock;
    int dpi;             /* the only one it is made for, or 0 */
    struct length width; /* from ^PW and ^LL, or 0 */
    struct length height;
    struct node *nodes;
    size_t node_count;
    /* Among the nodes, or NULL. */
    const struct node *barcode;
    const struct node *matrix;
    const struct node *rfid;
    const char **texts; /* the names of its free texts, borrowed from the nodes */
    size_t text_count;
};

/* Parses UTF-8 into a zeroed template, reporting every fault with file and line. Call
 * template_free() whatever the result. */
bool template_parse(const char *text, struct template *template, const char *file,
                    struct faults *faults);
void template_free(struct template *template);

static inline bool template_has_text(const struct template *template, const char *name)
{
    for (size_t i = 0; i < template->text_count; i++)
        if (!strcmp(template->texts[i], name))
            return true;
    return false;
}

#endif
