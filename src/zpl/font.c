#include "zpl/font.h"

#include "base/mem.h"
#include "base/text.h"
#include "base/utf8.h"

/* Widths of ASCII space to ~, in per cent of the font's width. Each is the larger from two
 * imitations of font 0: zpl-renderer-js's, and a published one with much wider % + - < = > @. */
static const unsigned char advances[] = {
    30, 33, 48, 50, 50, 90, 67, 30, 33, 33,  50, 90,  33, 90, 33, 30, 50, 50, 50,
    50, 50, 50, 50, 50, 50, 50, 30, 30, 100, 90, 100, 50, 90, 56, 56, 56, 61, 50,
    50, 61, 61, 28, 44, 56, 50, 78, 61, 61,  56, 61,  61, 56, 50, 61, 56, 83, 56,
    56, 50, 33, 48, 33, 50, 50, 33, 50, 50,  44, 50,  50, 28, 50, 50, 28, 28, 44,
    28, 78, 50, 50, 50, 50, 33, 44, 28, 50,  44, 67,  44, 44, 39, 50, 50, 50, 50,
};

int font_advance(uint32_t point)
{
    static const uint32_t wide[] = {0xA9, 0xAE,  0xBC,  0xBD,  0xBE, 0xC6,
                                    0xE6, 0x152, 0x153, 0x174, 0x175};
    if (point - ' ' < COUNT(advances))
        return advances[point - ' '];
    for (size_t i = 0; i < COUNT(wide); i++)
        if (point == wide[i])
            return 90;
    if (point >= 0xE0 && point <= 0xFF)
        return 50;
    return point < 0x180 ? 61 : 100;
}

long font_measure(const char *text, size_t length)
{
    long width = 0;
    for (const char *end = text + length; text < end;)
        width += font_advance(*text & 0x80 ? utf8_next(&text) : (uint32_t)*text++);
    return width;
}

int font_default_height(char font)
{
    static const int heights[] = {9, 11, 18, 18, 28, 26, 60, 21, 20, 28, 35, 40, 48, 59, 80};
    int place = text_index("ABCDEFGHPQRSTUV", font);
    return place < 0 ? 15 : heights[place];
}

/* Printers have the Latin alphabets and the punctuation of Windows-1252. Some models have more. */
bool font_has(uint32_t point)
{
    static const uint32_t ranges[][2] = {
        {' ', '~'},       {0xA0, 0x17F},    {0x2013, 0x2014}, {0x2018, 0x201A}, {0x201C, 0x201E},
        {0x2020, 0x2022}, {0x2026, 0x2026}, {0x2030, 0x2030}, {0x20AC, 0x20AC}, {0x2122, 0x2122},
    };
    for (size_t i = 0; i < COUNT(ranges); i++)
        if (point >= ranges[i][0] && point <= ranges[i][1])
            return true;
    return false;
}

struct font_line font_fill(const char *text, long width)
{
    struct font_line line = {text, 0, 0};
    while (*text && *text != '\n') {
        int advance = font_advance(*text & 0x80 ? utf8_next(&text) : (uint32_t)*text++);
        if (line.width + advance > width)
            break;
        line.width += advance;
        line.length = (size_t)(text - line.start);
    }
    return line;
}

bool font_take_line(const char **text, long width, struct font_line *line)
{
    *line = font_fill(*text, width);
    const char *end = line->start + line->length;
    const char *gap = end;
    while (gap > line->start && *gap && *gap != ' ' && *gap != '\n')
        gap--;
    bool at_gap = !*gap || *gap == ' ' || *gap == '\n';
    if (at_gap && gap < end) {
        end = gap;
        line->length = (size_t)(end - line->start);
        line->width = font_measure(line->start, line->length);
    }
    end += strspn(end, " ");
    *text = end + (*end == '\n');
    return at_gap;
}
