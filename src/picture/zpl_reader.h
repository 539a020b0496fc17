/* Cuts ZPL into commands, and reads their parameters and graphics. Private to src/picture. */
#ifndef PICTURE_ZPL_READER_H
#define PICTURE_ZPL_READER_H

#include <stdbool.h>

#include "base/buf.h"
#include "picture/canvas.h"

enum {
    INSTRUCTION_NAME_SIZE = 4
};

/* One ZPL command as it is read. Start with a zeroed struct; the caller frees `text`. */
struct instruction {
    const char *start;                /* where the command starts in the ZPL */
    char name[INSTRUCTION_NAME_SIZE]; /* with its ^ or ~, in upper case */
    char *rest;                       /* the unread parameters, in `text`; NULL after the last */
    struct buf text;
};

/* Takes the next command off *zpl. False at the end. */
bool instruction_next(const char **zpl, struct instruction *command);

/* Each of these consumes the next parameter. A missing one gives "", 0, or the value `absent`. */
const char *instruction_word(struct instruction *command);
char instruction_letter(struct instruction *command);
int instruction_number(struct instruction *command, int absent, int max);
int instruction_dots(struct instruction *command, int absent);
int instruction_offset(struct instruction *command); /* in dots, with a sign */

/* Decodes ^GFA or ~DG data: run-length hex, :B64: or :Z64:. The caller frees bitmap->bytes. */
bool instruction_read_graphic(const char *data, int total_bytes, int row_bytes,
                              struct canvas *bitmap);

#endif
