/* Cuts ZPL into commands, and reads their parameters. */
#ifndef PICTURE_ZPL_READER_H
#define PICTURE_ZPL_READER_H

#include <stdbool.h>

#include "base/buf.h"
#include "picture/canvas.h"

enum {
    INSTRUCTION_NAME_SIZE = 4
};

/* Start with a zeroed one. The owner frees text. */
struct instruction {
    const char *start;                /* in the ZPL */
    char name[INSTRUCTION_NAME_SIZE]; /* with its ^ or ~, in upper case */
    char *rest;                       /* in text: the parameters that are still unread, or NULL */
    struct buf text;
};

/* Takes the next command off *zpl. False at the end. */
bool instruction_next(const char **zpl, struct instruction *command);

/* Each takes the next parameter. One that is left out is empty, 0, or the value absent. */
const char *instruction_word(struct instruction *command);
char instruction_letter(struct instruction *command);
int instruction_number(struct instruction *command, int absent, int max);
int instruction_dots(struct instruction *command, int absent);
int instruction_offset(struct instruction *command); /* in dots, with a sign */

/* On success the caller frees bitmap->bytes. Rows that the data lacks stay white. */
bool instruction_read_graphic(const char *data, int total_bytes, int row_bytes,
                              struct canvas *bitmap);

#endif
