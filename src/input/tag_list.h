/* A list of tags as a reader gives it: one to a line, a JSON array, or the JSON that Impinj and
 * Zebra readers post. What each text means is not looked at. */
#ifndef INPUT_TAG_LIST_H
#define INPUT_TAG_LIST_H

#include "base/buf.h"
#include "base/errors.h"

enum {
    TAG_LIST_MAX = 10000
};

struct listed_tag {
    int row;          /* of its first read, from 1 */
    const char *flaw; /* static: why the text is no tag at all; or NULL */
    char text[];
};

/* A zeroed struct is an empty one; its owner calls tag_list_free(). */
struct tag_list {
    struct listed_tag **items; /* each text once */
    size_t count;
    void *index;
};

/* Spoils the body. False, with an error, only if the list as a whole is broken or too long. */
bool tag_list_read(struct buf *body, struct tag_list *list, struct errors *errors);

/* False if the list has that text already. */
bool tag_list_add(struct tag_list *list, const char *text, int row, const char *flaw);

void tag_list_free(struct tag_list *list);

#endif
