#include "layout/command.h"

#include <ctype.h>

#include "base/text.h"
#include "layout/placeholder.h"

const char *command_placeholder_end(const char *at)
{
    const char *close = at[0] == '{' && at[1] == '{' ? strstr(at + 2, "}}") : NULL;
    return close ? close + 2 : NULL;
}

struct command command_next(const char *start)
{
    struct command command = {.start = start};
    size_t length = 0;
    if (*start == '^' || *start == '~')
        for (; length < 3 && start[length] && !(length && strchr("^~{\r\n", start[length]));
             length++)
            command.name[length] = (char)toupper((unsigned char)start[length]);
    command.parameters = command.end = start + length;
    while (*command.end && *command.end != '^' && *command.end != '~') {
        const char *end = command_placeholder_end(command.end);
        command.end = end ? end : command.end + 1;
    }
    return command;
}

bool command_is(const struct command *command, const char *name)
{
    return !strncmp(command->name, name, strlen(name));
}

const char *command_parameter(const struct command *command, int index)
{
    const char *at = command->parameters;
    while (at < command->end && index) {
        const char *after = command_placeholder_end(at);
        index -= *at == ',';
        at = after ? after : at + 1;
    }
    return at < command->end ? at : "";
}

struct length command_length(const struct command *command, int index)
{
    const char *text = command_parameter(command, index);
    text += strspn(text, " ");
    const char *end = command_placeholder_end(text);
    size_t digits = strspn(text, TEXT_DIGITS);
    struct length length = {digits <= 5 ? (int)text_digits_value(text, digits) : 99999, 0};
    struct part part = {0};
    if (end && placeholder_parse(text + 2, (size_t)(end - text - 4), &part, "", NULL) &&
        part.kind == PART_LENGTH)
        length.micrometres = part.number;
    part_free(&part);
    return length;
}
