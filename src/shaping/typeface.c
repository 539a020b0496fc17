#include "shaping/typeface.h"

#include <fontconfig/fontconfig.h>
#include <stdlib.h>
#include <unictype.h>

#include "base/mem.h"

/* The first resembles the printer's own font. Any other font serves for what these lack. Thai and
 * Lao are named since Noto Looped, in Debian 12, prints a tone mark on top of its vowel. */
static const char *const families[] = {
    "Roboto Condensed", "Noto Sans",        "Noto Sans CJK SC", "Noto Sans Thai",
    "Noto Sans Lao",    "Noto Sans Arabic", "Noto Sans Hebrew", "sans-serif",
};

/* The fonts of one weight, the best first. */
struct choice {
    FcFontSet *fonts;
    FT_Face *faces; /* one for each font; NULL until it is needed */
};

static FcConfig *config;
static FT_Library library;
static struct choice choices[2];

static void list_fonts(bool is_bold, struct choice *choice)
{
    if (!config && (!(config = FcInitLoadConfigAndFonts()) || FT_Init_FreeType(&library)))
        abort(); /* out of memory */
    FcPattern *pattern = FcPatternCreate();
    for (size_t i = 0; i < COUNT(families); i++)
        FcPatternAddString(pattern, FC_FAMILY, (const FcChar8 *)families[i]);
    FcPatternAddInteger(pattern, FC_WEIGHT, is_bold ? FC_WEIGHT_BOLD : FC_WEIGHT_REGULAR);
    FcPatternAddBool(pattern, FC_COLOR, FcFalse);
    FcConfigSubstitute(config, pattern, FcMatchPattern);
    FcDefaultSubstitute(pattern);
    FcResult result;
    choice->fonts = FcFontSort(config, pattern, FcFalse, NULL, &result);
    if (!choice->fonts)
        choice->fonts = FcFontSetCreate();
    choice->faces = mem_alloc(((size_t)choice->fonts->nfont + 1) * sizeof(FT_Face));
    FcPatternDestroy(pattern);
}

static bool is_flagged(const FcPattern *font, const char *flag)
{
    FcBool value;
    return FcPatternGetBool(font, flag, 0, &value) == FcResultMatch && value;
}

static bool can_draw(const FcPattern *font, uint32_t point)
{
    FcCharSet *characters;
    return FcPatternGetCharSet(font, FC_CHARSET, 0, &characters) == FcResultMatch &&
           FcCharSetHasChar(characters, point) && is_flagged(font, FC_OUTLINE) &&
           !is_flagged(font, FC_COLOR);
}

static FT_Face open_face(const FcPattern *font)
{
    FcChar8 *file;
    int index = 0;
    FT_Face face;
    FcPatternGetInteger(font, FC_INDEX, 0, &index);
    if (FcPatternGetString(font, FC_FILE, 0, &file) != FcResultMatch ||
        FT_New_Face(library, (const char *)file, index, &face))
        return NULL;
    if (!FT_Set_Pixel_Sizes(face, 0, TYPEFACE_EM / 64))
        return face;
    FT_Done_Face(face);
    return NULL;
}

FT_Face typeface_find(uint32_t point, bool is_bold)
{
    struct choice *choice = &choices[is_bold];
    if (!choice->fonts)
        list_fonts(is_bold, choice);
    for (int i = 0; i < choice->fonts->nfont; i++) {
        if (!can_draw(choice->fonts->fonts[i], point))
            continue;
        if (!choice->faces[i])
            choice->faces[i] = open_face(choice->fonts->fonts[i]);
        if (choice->faces[i] && FT_Get_Char_Index(choice->faces[i], point))
            return choice->faces[i];
    }
    return NULL;
}

void typeface_forget(void)
{
    if (!config)
        return;
    for (size_t i = 0; i < COUNT(choices); i++) {
        if (choices[i].fonts)
            FcFontSetDestroy(choices[i].fonts);
        free(choices[i].faces);
        choices[i] = (struct choice){0};
    }
    FT_Done_FreeType(library);
    FcConfigDestroy(config);
    config = NULL;
}

const char *typeface_package(uint32_t point)
{
    static const struct {
        uint32_t first;
        uint32_t last;
        const char *package;
    } ranges[] = {
        {0x1100, 0x11FF, "fonts-noto-cjk"},   {0x2E80, 0x9FFF, "fonts-noto-cjk"},
        {0xAC00, 0xD7FF, "fonts-noto-cjk"},   {0xF900, 0xFAFF, "fonts-noto-cjk"},
        {0xFF00, 0xFFEF, "fonts-noto-cjk"},   {0x1F000, 0x1FAFF, "fonts-symbola"},
        {0x20000, 0x3FFFF, "fonts-hanazono"},
    };
    if (uc_is_general_category(point, UC_CATEGORY_Co) ||
        uc_is_general_category(point, UC_CATEGORY_Cc))
        return NULL;
    for (size_t i = 0; i < COUNT(ranges); i++)
        if (point >= ranges[i].first && point <= ranges[i].last)
            return ranges[i].package;
    return "fonts-noto-core";
}
