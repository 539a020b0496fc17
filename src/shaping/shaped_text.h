/* Text in any script, ordered by FriBidi, shaped by HarfBuzz and drawn by FreeType. Lengths are in
 * font units, TYPEFACE_EM to the em. Only one thread may call at a time. */
#ifndef SHAPING_SHAPED_TEXT_H
#define SHAPING_SHAPED_TEXT_H

#include "picture/canvas.h"
#include "shaping/typeface.h"

struct shaped_text {
    size_t count;
    /* For each character: its code point, its font, and its width in font units. */
    uint32_t *points;
    const struct typeface **faces;
    long *advances;
    long ascent; /* how far the text's ink reaches above the baseline */
    long descent;
    const char *language; /* a BCP 47 tag, which chooses among the forms of Han characters */
    uint32_t missing;     /* the first character that no font has, or 0 */
};

/* One line of a shaped text: the characters with from <= index < to, within one paragraph. */
struct shaped_line {
    size_t from;
    size_t to;
    long width;
};

/* Shapes UTF-8 text into `script`. Returns false if no font has any
 * of the characters that the printer lacks. Call shaped_text_free() whatever the result. */
bool shaped_text_open(const char *text, bool is_bold, struct shaped_text *script);
void shaped_text_free(struct shaped_text *script);

bool shaped_text_runs_leftwards(const struct shaped_text *script, struct shaped_line line);

/* Where and how large a line is drawn, in dots on the canvas before it is rotated. */
struct shaped_pen {
    double x; /* the left end of the baseline */
    int y;
    double em_wide;
    double em_high;
    int rotation;
};

void shaped_text_draw(const struct shaped_text *script, struct shaped_line line,
                      struct shaped_pen pen, struct canvas *canvas);

#endif
