#include "picture/zpl_reader.h"

#include <ctype.h>
#include <stdlib.h>
#include <sys/param.h>
#include <zlib.h>

#include "base/text.h"

enum {
    DOTS_MAX = 32000,
    BYTES_MAX = 2 << 20, /* the most bytes in a decoded graphic */
    NAME_LENGTH = INSTRUCTION_NAME_SIZE - 1,
};

/* Copies the next command without its line ends, which a printer ignores even inside a name. */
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

static void put_nibble(uint8_t *bytes, size_t place, int value)
{
    bytes[place / 2] |= (uint8_t)(place % 2 ? value : value << 4);
}

static void read_hex(const char *data, uint8_t *bytes, size_t total_bytes, size_t row_bytes)
{
    size_t row = 2 * row_bytes;
    size_t place = 0;
    size_t repeats = 0;
    for (; row && *data && place < 2 * total_bytes; data++) {
        int value = text_hex_value(*data);
        size_t count = repeats ? repeats : 1;
        if (*data >= 'G' && *data <= 'Y') {
            repeats += (size_t)(*data - 'F');
        } else if (*data >= 'g' && *data <= 'z') {
            repeats += 20 * (size_t)(*data - 'f');
        } else if (*data == ':' && place >= row && place % row == 0) {
            memcpy(bytes + place / 2, bytes + place / 2 - row_bytes, row_bytes);
            place += row;
        } else if (*data == ',' || *data == '!' || value >= 0) {
            count = value < 0 ? row - place % row : count;
            for (; count && place < 2 * total_bytes; count--)
                put_nibble(bytes, place++, value >= 0 ? value : *data == '!' ? 15 : 0);
            repeats = 0;
        }
    }
}

static bool read_encoded(const char *data, uint8_t *bytes, size_t total_bytes)
{
    struct buf decoded = {0};
    const char *text = data + strlen(":Z64:");
    /* The Base64 ends at the next colon, where a checksum follows. */
    text_read_base64(text, strcspn(text, ":"), &decoded);
    uLongf room = total_bytes;
    int status = Z_OK;
    if (data[1] == 'Z')
        status = uncompress(bytes, &room, (const Bytef *)buf_text(&decoded), decoded.length);
    else
        memcpy(bytes, buf_text(&decoded),
               decoded.length < total_bytes ? decoded.length : total_bytes);
    buf_free(&decoded);
    return status == Z_OK || status == Z_BUF_ERROR;
}

bool instruction_read_graphic(const char *data, int total_bytes, int row_bytes,
                              struct canvas *bitmap)
{
    if (row_bytes < 1 || total_bytes < row_bytes || total_bytes > BYTES_MAX)
        return false;
    *bitmap = canvas_new(8 * row_bytes, total_bytes / row_bytes);
    size_t size = (size_t)row_bytes * (size_t)bitmap->height;
    data += strspn(data, " ");
    if (strncmp(data, ":Z64:", 5) != 0 && strncmp(data, ":B64:", 5) != 0) {
        read_hex(data, bitmap->bytes, size, (size_t)row_bytes);
        return true;
    }
    if (read_encoded(data, bitmap->bytes, size))
        return true;
    free(bitmap->bytes);
    return false;
}
