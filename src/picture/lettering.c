#include "picture/lettering.h"

#include <ft2build.h>
#include <math.h>
#include <stdlib.h>
#include <sys/param.h>
#include FT_FREETYPE_H

#include "base/mem.h"
#include "base/utf8.h"
#include "zpl/font.h"

/* Glyphs are loaded at this size, and scaled from there. */
enum {
    EM = 256,
    SIZE_MAX_DOTS = 1200,
    LINES_MAX = 100
};

struct lettering {
    FT_Library library;
    FT_Face face;
    double capital; /* the height of H, in dots at EM */
};

/* A field's font and place, worked out. Along is the direction of reading; down is across it. */
struct pen {
    double height;
    double width;
    double pitch; /* 0 for a proportional font */
    int x;        /* the top left corner, as the text sees it */
    int y;
    int cosine;
    int sine;
    enum ink ink;
};

struct lettering *lettering_open(const char *font_path)
{
    struct lettering *lettering = mem_alloc(sizeof *lettering);
    if (FT_Init_FreeType(&lettering->library) ||
        FT_New_Face(lettering->library, font_path, 0, &lettering->face) ||
        FT_Set_Pixel_Sizes(lettering->face, EM, EM) ||
        FT_Load_Char(lettering->face, 'H', FT_LOAD_NO_HINTING) ||
        lettering->face->glyph->metrics.height <= 0) {
        lettering_close(lettering);
        return NULL;
    }
    lettering->capital = (double)lettering->face->glyph->metrics.height / 64;
    return lettering;
}

void lettering_close(struct lettering *lettering)
{
    FT_Done_FreeType(lettering->library);
    free(lettering);
}

/* The bitmap fonts A to H grow in whole multiples of their cell. */
static void choose_size(const struct text_field *field, struct pen *pen)
{
    static const int cells[][3] = {{9, 5, 1},   {11, 7, 2},  {18, 10, 2}, {18, 10, 2},
                                   {28, 15, 5}, {26, 13, 3}, {60, 40, 8}, {21, 13, 6}};
    int height = MIN(field->height, SIZE_MAX_DOTS);
    int width = MIN(field->width, SIZE_MAX_DOTS);
    if (field->font < 'A' || field->font > 'H') {
        pen->height = height ? height : width ? width : 15;
        pen->width = width ? width : pen->height;
        return;
    }
    const int *cell = cells[field->font - 'A'];
    int tall = MIN(10, (height + cell[0] / 2) / cell[0]);
    int wide = MIN(10, (width + cell[1] / 2) / cell[1]);
    tall = MAX(1, height ? tall : wide);
    wide = MAX(1, width ? wide : tall);
    pen->height = tall * cell[0];
    pen->pitch = wide * (cell[1] + cell[2]);
    pen->width = 2 * pen->pitch;
}

static double advance(const struct pen *pen, uint32_t point)
{
    return pen->pitch > 0 ? pen->pitch : pen->width * font_advance(point) / 100;
}

static double measure(const struct pen *pen, struct font_line line)
{
    double width = 0;
    for (const char *at = line.start; at < line.start + line.length;)
        width += advance(pen, utf8_next(&at));
    return width;
}

static void ink_glyph(struct canvas *canvas, FT_GlyphSlot glyph, int x, int y, enum ink ink)
{
    const FT_Bitmap *bitmap = &glyph->bitmap;
    for (int row = 0; row < (int)bitmap->rows; row++) {
        const unsigned char *shades = bitmap->buffer + (ptrdiff_t)row * bitmap->pitch;
        for (int at = 0; at < (int)bitmap->width; at++) {
            int start = at;
            while (at < (int)bitmap->width && shades[at] >= 128)
                at++;
            if (at > start)
                canvas_span(canvas, y - glyph->bitmap_top + row, x + glyph->bitmap_left + start,
                            x + glyph->bitmap_left + at, ink);
        }
    }
}

static void draw_glyph(struct lettering *lettering, struct canvas *canvas, const struct pen *pen,
                       uint32_t point, double along, double down)
{
    FT_Face face = lettering->face;
    /* What the printer may lack shows as the font's empty box. Its hyphen is a dash. */
    FT_UInt index = font_has(point) ? FT_Get_Char_Index(face, point == '-' ? 0x2013 : point) : 0;
    FT_Set_Transform(face, NULL, NULL);
    if (FT_Load_Glyph(face, index, FT_LOAD_NO_HINTING | FT_LOAD_NO_BITMAP) ||
        face->glyph->advance.x <= 0)
        return;
    double natural = (double)face->glyph->advance.x / 64;
    double cell = advance(pen, point);
    double scale_x = MIN(1.05 * pen->width / EM, cell / natural);
    double scale_y = pen->height * FONT_CAPITAL / 100 / lettering->capital;
    along += (cell - natural * scale_x) / 2;
    double x = pen->x + along * pen->cosine - down * pen->sine;
    double y = pen->y + along * pen->sine + down * pen->cosine;
    double reach = 2 * MAX(pen->height, cell);
    if (x < -reach || y < -reach || x > canvas->width + reach || y > canvas->height + reach)
        return;
    /* FreeType's y runs upwards. */
    FT_Matrix matrix = {lround(65536 * scale_x) * pen->cosine, lround(65536 * scale_y) * pen->sine,
                        lround(65536 * scale_x) * -pen->sine,
                        lround(65536 * scale_y) * pen->cosine};
    FT_Vector shift = {lround(64 * (x - floor(x))), -lround(64 * (y - floor(y)))};
    FT_Set_Transform(face, &matrix, &shift);
    if (!FT_Load_Glyph(face, index, FT_LOAD_NO_HINTING | FT_LOAD_NO_BITMAP | FT_LOAD_RENDER))
        ink_glyph(canvas, face->glyph, (int)floor(x), (int)floor(y), pen->ink);
}

/* Sets the pen's corner from the field's origin, for text of that size. */
static void place(const struct text_field *field, int width, int height, struct pen *pen)
{
    static const int cosines[] = {1, 0, -1, 0};
    pen->cosine = cosines[field->rotation / 90];
    pen->sine = cosines[(field->rotation / 90 + 3) % 4];
    if (field->on_baseline) {
        int baseline = height - (int)(pen->height * (100 - FONT_CAPITAL) / 100);
        pen->x = field->x + baseline * pen->sine;
        pen->y = field->y - baseline * pen->cosine;
        return;
    }
    bool turned = field->rotation % 180;
    const struct frame frame = {
        {field->x, field->y, turned ? height : width, turned ? width : height}, field->rotation};
    struct rect corner = geometry_place(&frame, (struct rect){0});
    pen->x = corner.x;
    pen->y = corner.y;
}

void lettering_draw(struct lettering *lettering, struct canvas *canvas,
                    const struct text_field *field, const char *text)
{
    struct pen pen = {.ink = field->ink};
    choose_size(field, &pen);
    struct font_line line = {text, strlen(text), 0};
    int width = field->block_width ? field->block_width : (int)measure(&pen, line);
    int lines = field->block_width ? MAX(1, MIN(field->block_lines, LINES_MAX)) : 1;
    int pitch = (int)pen.height + field->line_gap;
    place(field, width, lines * pitch - field->line_gap, &pen);
    /* As on a printer, what overflows a block lands on its last line. */
    for (int i = 0; *text && i < LINES_MAX; i++) {
        if (field->block_width)
            font_take_line(&text, (long)(100 * width / pen.width), &line);
        else
            text += line.length;
        double spare = width - measure(&pen, line);
        double along = field->justification == 'C'   ? spare / 2
                       : field->justification == 'R' ? spare
                                                     : 0;
        double down =
            MIN(i, lines - 1) * pitch + pen.height - (int)(pen.height * (100 - FONT_CAPITAL) / 100);
        for (const char *at = line.start; at < line.start + line.length;) {
            uint32_t point = utf8_next(&at);
            draw_glyph(lettering, canvas, &pen, point, along, down);
            along += advance(&pen, point);
        }
    }
}
