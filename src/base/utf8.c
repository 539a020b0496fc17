#include "base/utf8.h"

#include <iconv.h>
#include <stdlib.h>
#include <uninorm.h>
#include <unistr.h>

#include "base/mem.h"
#include "base/text.h"

uint32_t utf8_next(const char **text)
{
    ucs4_t point;
    int length = u8_strmbtouc(&point, (const uint8_t *)*text);
    *text += length > 0 ? length : 1;
    return length < 0 ? UTF8_INVALID : point;
}

size_t utf8_position(const char *text, const char *at)
{
    size_t position = 1;
    for (; text < at; position++)
        utf8_next(&text);
    return position;
}

/* Returns the first byte that is not valid UTF-8, or NULL. */
static const char *find_invalid(const char *text)
{
    return (const char *)u8_check((const uint8_t *)text, strlen(text));
}

bool utf8_is_valid(const char *text)
{
    return !find_invalid(text);
}

void utf8_drop_invalid(struct buf *text)
{
    size_t kept = 0;
    for (size_t at = 0; at < text->length;) {
        ucs4_t point;
        int length = u8_strmbtouc(&point, (const uint8_t *)text->data + at);
        at += length <= 0;
        while (length-- > 0)
            text->data[kept++] = text->data[at++];
    }
    buf_truncate(text, kept);
}

bool utf8_is_ascii(const char *text, size_t length)
{
    while (length--)
        if (*text++ & 0x80)
            return false;
    return true;
}

/* Returns the iconv name of UTF-16 or UTF-32 text, else NULL. Without a byte-order mark, such text
 * shows by the zero bytes of its first character, which is taken to be ASCII. */
static const char *wide_encoding(const struct buf *text)
{
    static const struct {
        const char *start; /* the text's first bytes; '0' matches a zero byte, '?' any other */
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

/* Returns the first word made of non-ASCII bytes, or NULL. Western text has only scattered accents,
 * so such a word means another code page, and would print as nonsense if read as Windows-1252. */
static const char *find_foreign_word(const char *text)
{
    /* The accented letters that make up whole short words in Western languages. */
    static const char western[] = "\304\305\306\311\326\327\330\334\337\340\344\345\346\347\350\351"
                                  "\352\355\360\366\370\374\376\341\363\372";
    for (const char *at = text; *at; at++) {
        size_t run = 0;
        size_t letters = 0;
        for (; at[run] & 0x80; run++)
            letters += (unsigned char)at[run] >= 0xC0;
        bool is_word = run && (at == text || !text_is_letter(at[-1])) && !text_is_letter(at[run]);
        if (run >= 4 || (is_word && letters >= 2 && letters == run && strspn(at, western) < run))
            return at;
        at += run ? run - 1 : 0;
    }
    return NULL;
}

/* Whether text with invalid bytes is UTF-8 apart from those, rather than Windows-1252. It is if it
 * has a valid Latin, Greek, Cyrillic or punctuation sequence, or two valid ones per bad byte. */
static bool is_mostly_utf8(const char *text)
{
    size_t good = 0;
    size_t bad = 0;
    while (*text) {
        const char *start = text;
        uint32_t point = utf8_next(&text);
        if (text - start == 1) {
            bad += point == UTF8_INVALID;
            continue;
        }
        if (point < 0x180 || (point >= 0x380 && point < 0x480) ||
            (point >= 0x1E00 && point < 0x2200))
            return true;
        good++;
    }
    return good >= 2 * bad;
}

static void add_place(const char *text, const char *at, struct buf *out)
{
    int line = 1;
    int column = 1;
    for (; text < at; text++) {
        line += *text == '\n';
        column = *text == '\n' ? 1 : column + ((*text & 0xC0) != 0x80);
    }
    buf_printf(out, " at line %d, column %d", line, column);
}

void utf8_explain(const struct buf *text, struct buf *cause)
{
    const char *start = buf_text(text);
    const char *bad = find_invalid(start);
    if (strlen(start) != text->length || !bad) {
        buf_add_text(cause, "binary data, or in an unknown encoding");
    } else if (is_mostly_utf8(start)) {
        buf_printf(cause, "UTF-8 with a stray byte (%02X) of another encoding",
                   (unsigned char)*bad);
        add_place(start, bad, cause);
    } else {
        buf_add_text(cause, "in another code page than Windows-1252, such as 1251,");
        add_place(start, find_foreign_word(start) ? find_foreign_word(start) : bad, cause);
    }
    buf_add_text(cause, "; convert all of it to UTF-8");
}

bool utf8_convert(struct buf *text)
{
    buf_reserve(text, 0);
    const char *encoding = wide_encoding(text);
    if (encoding && !utf8_convert_from(encoding, text))
        return false;
    size_t bom_bytes = 0;
    while (!strncmp(text->data + bom_bytes, "\uFEFF", 3))
        bom_bytes += 3;
    buf_drop(text, bom_bytes);
    /* Drop trailing NULs (from a PLC's fixed-size buffer) and Ctrl-Z (DOS's end of file). */
    while (text->length && strchr("\032", text->data[text->length - 1]))
        buf_truncate(text, text->length - 1);
    if (strlen(text->data) != text->length)
        return false;
    if (utf8_is_valid(text->data))
        return true;
    /* Windows-1252 leaves these five bytes undefined. */
    return !is_mostly_utf8(text->data) && !find_foreign_word(text->data) &&
           !strpbrk(text->data, "\201\215\217\220\235") && utf8_convert_from("WINDOWS-1252", text);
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
