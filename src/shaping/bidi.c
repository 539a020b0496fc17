#include "shaping/bidi.h"

#include <unictype.h>

#include "base/text.h"
#include "base/utf8.h"

static const char rightwards_mark[] = "\xE2\x80\x8E";
static const char leftwards_mark[] = "\xE2\x80\x8F";

int bidi_direction(uint32_t point)
{
    int kind = uc_bidi_category(point);
    return (kind == UC_BIDI_L) - (kind == UC_BIDI_R || kind == UC_BIDI_AL);
}

struct tally {
    size_t leftwards;
    size_t rightwards;
};

static struct tally count_letters(const char *at, const char *end)
{
    struct tally tally = {0};
    while (at < end) {
        int direction = bidi_direction(utf8_next(&at));
        tally.leftwards += direction < 0;
        tally.rightwards += direction > 0;
    }
    return tally;
}

/* Returns the end of a run of digits, punctuation, and Latin, Greek or Cyrillic letters. */
static const char *find_run_end(const char *at, const char *end)
{
    for (const char *next = at; at < end; at = next) {
        uint32_t point = utf8_next(&next);
        if (point >= 0x590 && (point < 0x2010 || point > 0x2212))
            break;
    }
    return at;
}

/* Copies text, with a left-to-right mark before its first number if that has a sign or a unit. */
static void mark_run(const char *start, const char *end, struct buf *out)
{
    const char *number = start;
    while (number < end && !text_is_digit(*number))
        number++;
    bool has_sign = number > start && strchr("+-", number[-1]) &&
                    (number - 1 == start || number[-2] == ' ' || number[-2] == '(');
    bool is_marked = number < end && (has_sign || count_letters(number, end).rightwards);
    number -= has_sign;
    buf_add(out, start, (size_t)(number - start));
    buf_add_text(out, is_marked ? rightwards_mark : "");
    buf_add(out, number, (size_t)(end - number));
}

static void mark_paragraph(const char *start, const char *value, const char *end, struct buf *out)
{
    if (!count_letters(start, end).leftwards) {
        buf_add(out, start, (size_t)(end - start));
        return;
    }
    struct tally tally = count_letters(value, end);
    bool is_leftwards =
        tally.leftwards > tally.rightwards || (!tally.rightwards && !tally.leftwards);
    buf_add_text(out, is_leftwards ? leftwards_mark : rightwards_mark);
    while (start < end) {
        const char *other = find_run_end(start, end);
        mark_run(start, other, out);
        start = other;
        if (start < end)
            utf8_next(&start);
        buf_add(out, other, (size_t)(start - other));
    }
}

void bidi_add_direction_marks(const char *text, size_t title_length, struct buf *out)
{
    for (const char *start = text;; start++) {
        const char *end = start + strcspn(start, "\n");
        bool has_title = start < text + title_length && text + title_length < end;
        mark_paragraph(start, has_title ? text + title_length : start, end, out);
        if (!*end)
            return;
        buf_add_char(out, '\n');
        start = end;
    }
}
