#include "base/utf8.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <uninorm.h>

#include "base/mem.h"

enum {
    FILE_MAX = 4 << 20
};

uint32_t utf8_next(const char **text)
{
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)(*text)++;
    if (bytes[0] < 0x80)
        return bytes[0];
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4)
        return UTF8_INVALID;
    int following = 1 + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    uint32_t point = bytes[0] & (0x3Fu >> following);
    for (int i = 1; i <= following; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return UTF8_INVALID;
        point = point << 6 | (bytes[i] & 0x3Fu);
    }
    if (point < smallest[following] || point > 0x10FFFF || (point >= 0xD800 && point <= 0xDFFF))
        return UTF8_INVALID;
    *text += following;
    return point;
}

bool utf8_is_valid(const char *text)
{
    while (*text) {
        const char *start = text;
        if (!(*text & 0x80))
            text++;
        else if (utf8_next(&text) == UTF8_INVALID && text - start == 1)
            return false;
    }
    return true;
}

bool utf8_is_ascii(const char *text, size_t length)
{
    while (length--)
        if (*text++ & 0x80)
            return false;
    return true;
}

/* Without a mark, wide text shows by the zero bytes of its first, ASCII, character. */
static const char *wide_encoding(const struct buf *text)
{
    static const struct {
        const char *start; /* ? is any byte but zero, 0 is zero */
        const char *encoding;
    } signs[] = {
        {"\377\37600", "UTF-32LE"}, {"00\376\377", "UTF-32BE"}, {"?000", "UTF-32LE"},
        {"000?", "UTF-32BE"},       {"\377\376", "UTF-16LE"},   {"\376\377", "UTF-16BE"},
        {"?0", "UTF-16LE"},         {"0?", "UTF-16BE"},
    };
    for (size_t i = 0; i < COUNT(signs); i++) {
        const char *sign = signs[i].start;
        size_t at = 0;
        while (sign[at] && at < text->length &&
               (sign[at] == '?' ? text->data[at] != 0
                                : text->data[at] == (sign[at] == '0' ? 0 : sign[at])))
            at++;
        if (!sign[at])
            return signs[i].encoding;
    }
    return NULL;
}

bool utf8_convert_from(const char *encoding, struct buf *text)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    struct buf converted = {0};
    char *in = text->data;
    size_t in_left = text->length;
    size_t out_left = 3 * in_left;
    char *out = buf_extend(&converted, out_left);
    bool whole = iconv(converter, &in, &in_left, &out, &out_left) != (size_t)-1;
    iconv_close(converter);
    buf_truncate(&converted, converted.length - out_left);
    buf_free(text);
    *text = converted;
    return whole;
}

/* Western languages have accents here and there. Whole words beyond ASCII are another code page,
 * and read as Windows-1252 they would print as nonsense. */
static bool looks_western(const char *text)
{
    int run = 0;
    for (; *text && run < 4; text++)
        run = *text & 0x80 ? run + 1 : 0;
    return run < 4;
}

bool utf8_convert(struct buf *text)
{
    buf_reserve(text, 0);
    const char *encoding = wide_encoding(text);
    if (encoding && !utf8_convert_from(encoding, text))
        return false;
    while (!strncmp(text->data, "\uFEFF", 3))
        buf_drop(text, 3);
    /* Fixed-size buffers of controllers end in NULs, and DOS files in Ctrl-Z. */
    while (text->length && strchr("\032", text->data[text->length - 1]))
        buf_truncate(text, text->length - 1);
    if (strlen(text->data) != text->length)
        return false;
    return utf8_is_valid(text->data) ||
           (looks_western(text->data) && utf8_convert_from("WINDOWS-1252", text));
}

void utf8_compose(struct buf *text)
{
    size_t length;
    uint8_t *composed =
        utf8_is_ascii(text->data, text->length)
            ? NULL
            : u8_normalize(UNINORM_NFC, (const uint8_t *)text->data, text->length, NULL, &length);
    if (!composed)
        return;
    buf_truncate(text, 0);
    buf_add(text, (const char *)composed, length);
    free(composed);
}

bool utf8_read_file(const char *path, struct buf *out, struct faults *faults)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return faults_add_at(faults, path, 0, "cannot be read: %s", strerror(errno));
    char block[8192];
    size_t count;
    while (out->length <= FILE_MAX && (count = fread(block, 1, sizeof block, file)))
        buf_add(out, block, count);
    int error = ferror(file) ? errno : 0;
    fclose(file);
    if (error)
        return faults_add_at(faults, path, 0, "cannot be read: %s", strerror(error));
    if (out->length > FILE_MAX)
        return faults_add_at(faults, path, 0, "is larger than 4 MiB");
    if (!utf8_convert(out))
        return faults_add_at(faults, path, 0,
                             "holds binary data or an unknown encoding; save it as UTF-8, with any "
                             "graphics as ASCII hex");
    return true;
}
