#include "layout/textbox.h"

#include <sys/param.h>

#include "base/utf8.h"
#include "zpl/font.h"

static const char ellipsis[] = "...";

static bool wraps_into(const char *text, long width, int lines, bool whole_words)
{
    struct font_line line;
    for (; *text && lines; lines--)
        if (!font_take_line(&text, width, &line) && whole_words)
            return false;
    return !*text;
}

bool textbox_cut(struct buf *text, long width, int lines)
{
    const char *rest = buf_text(text);
    if (wraps_into(rest, width, lines, false))
        return true;
    struct font_line line;
    while (--lines > 0)
        font_take_line(&rest, width, &line);
    long room = width - font_measure(ellipsis, strlen(ellipsis));
    line = font_fill(rest, room);
    buf_truncate(text, (size_t)(rest + line.length - text->data));
    buf_add_text(text, room >= 0 ? ellipsis : "");
    return false;
}

/* Returns the box's width in the units of font_measure(), at that font size. */
static long width_at(const struct textbox *box, int size)
{
    return 100L * geometry_inside(&box->frame).width / size;
}

static int lines_at(const struct textbox *box, int size)
{
    return MAX(1, MIN(box->lines, geometry_inside(&box->frame).height / size));
}

static void write_line(const struct textbox *box, struct font_line line, int top, int size,
                       int charset, struct buf *out)
{
    if (!out)
        return;
    int spare = geometry_inside(&box->frame).width - (int)(line.width * size / 100);
    /* Use ^FT, not ^FO: its origin, the baseline's start, does not depend on the text's width. */
    struct rect pen = {spare * (int)box->align / 2, top + size * FONT_BASELINE / 100, 0, 0};
    pen = geometry_place(&box->frame, pen);
    buf_add_text(out, "^FT");
    buf_add_number(out, MAX(0, pen.x));
    buf_add_char(out, ',');
    buf_add_number(out, MAX(0, pen.y));
    buf_add_text(out, "^A0");
    buf_add_char(out, "NRIB"[box->frame.rotation / 90]);
    for (int i = 0; i < 2; i++) {
        buf_add_char(out, ',');
        buf_add_number(out, size);
    }
    buf_add_text(out, box->reverse ? "^FR" : "");
    field_data_write(line.start, line.length, BLOCK_NONE, charset, out);
    buf_add_char(out, '\n');
}

static void write_lines(const struct textbox *box, const char *text, int size, int charset,
                        struct buf *out)
{
    long width = width_at(box, size);
    int lines = 0;
    struct font_line line;
    for (const char *rest = text; *rest && lines < lines_at(box, size); lines++)
        font_take_line(&rest, width, &line);
    int top = (geometry_inside(&box->frame).height - lines * size) / 2;
    for (int i = 0; i < lines; i++) {
        font_take_line(&text, width, &line);
        if (line.length)
            write_line(box, line, top + i * size, size, charset, out);
    }
}

bool textbox_write(const struct textbox *box, const char *text, int charset, struct buf *out)
{
    int least = MAX(box->min, FONT_LEAST_SIZE);
    int size = MAX(box->size, least);
    /* The fast path: the text fits on one line at full size. */
    struct font_line line = font_fill(text, width_at(box, size));
    if (line.length && !text[line.length]) {
        write_line(box, line, (geometry_inside(&box->frame).height - size) / 2, size, charset, out);
        return true;
    }
    while (size > least && !wraps_into(text, width_at(box, size), lines_at(box, size), true))
        size = MAX(least, size - 1 - size / 32);
    if (size > least) {
        write_lines(box, text, size, charset, out);
        return true;
    }
    struct buf kept = {0};
    buf_add_text(&kept, text);
    bool whole = textbox_cut(&kept, width_at(box, size), lines_at(box, size));
    write_lines(box, kept.data, size, charset, out);
    buf_free(&kept);
    return whole;
}

uint32_t textbox_missing_character(const char *text)
{
    if (utf8_is_ascii(text, strlen(text)))
        return 0;
    while (*text) {
        uint32_t point = utf8_next(&text);
        if (point == '\\' || (point != '\n' && !font_has(point)))
            return point;
    }
    return 0;
}
