#include "picture/instruction.h"

#include <ctype.h>
#include <stdlib.h>
#include <sys/param.h>

#include "base/text.h"

enum {
    DOTS_MAX = 32000,
    NAME_LENGTH = INSTRUCTION_NAME_SIZE - 1,
};

/* A printer passes over line ends, even inside a name. */
static void take_text(const char **zpl, struct buf *text)
{
    const char *end = *zpl + 1 + strcspn(*zpl + 1, "^~");
    buf_truncate(text, 0);
    for (; *zpl < end; ++*zpl)
        if (**zpl != '\r' && **zpl != '\n')
            buf_add_char(text, **zpl);
}

bool instruction_next(const char **zpl, struct instruction *command)
{
    *zpl += strcspn(*zpl, "^~");
    while (**zpl) {
        command->start = *zpl;
        take_text(zpl, &command->text);
        if (command->text.length < NAME_LENGTH)
            continue;
        for (size_t i = 0; i < NAME_LENGTH; i++)
            command->name[i] = (char)toupper((unsigned char)command->text.data[i]);
        command->rest = command->text.data + NAME_LENGTH;
        return true;
    }
    return false;
}

const char *instruction_word(struct instruction *command)
{
    const char *word = strsep(&command->rest, ",");
    return word ? word + strspn(word, " ") : "";
}

char instruction_letter(struct instruction *command)
{
    return (char)toupper((unsigned char)*instruction_word(command));
}

int instruction_number(struct instruction *command, int absent, int max)
{
    const char *word = instruction_word(command);
    long number = text_is_digit(*word) ? strtol(word, NULL, 10) : absent;
    return (int)MIN(number, max);
}

int instruction_dots(struct instruction *command, int absent)
{
    return instruction_number(command, absent, DOTS_MAX);
}

int instruction_offset(struct instruction *command)
{
    long number = strtol(instruction_word(command), NULL, 10);
    return (int)MAX(-9999, MIN(number, 9999));
}
