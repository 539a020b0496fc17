#include "shaping/typeface.h"

#include <hb-ft.h>
#include <stdlib.h>
#include <unictype.h>

#include "base/mem.h"

/* Fonts in order of preference; the first resembles the printer's. All other installed fonts
 * follow. Thai and Lao are named since Noto Looped, in Debian 12, prints a tone mark on top of its
 * vowel. */
static const char *const families[] = {
    "Roboto Condensed", "Noto Sans",        "Noto Sans CJK SC", "Noto Sans Thai",
    "Noto Sans Lao",    "Noto Sans Arabic", "Noto Sans Hebrew", "sans-serif",
};

/* The installed fonts for one weight, regular or bold, in order of preference. */
struct weight {
    FcFontSet *fonts;
    struct typeface *faces; /* one for each font */
    FcCharSet *coverage;    /* the characters that any of the fonts has; NULL with no fonts */
};

struct typeface_list {
    FcConfig *config;
    FT_Library library;
    struct weight weights[2]; /* regular and bold */
};

static struct typeface_list *_Atomic current;

static bool is_flagged(const FcPattern *font, const char *flag)
{
    FcBool value;
    return FcPatternGetBool(font, flag, 0, &value) == FcResultMatch && value;
}

static struct weight sort_fonts(FcConfig *config, bool is_bold)
{
    FcPattern *pattern = FcPatternCreate();
    for (size_t i = 0; i < COUNT(families); i++)
        FcPatternAddString(pattern, FC_FAMILY, (const FcChar8 *)families[i]);
    FcPatternAddInteger(pattern, FC_WEIGHT, is_bold ? FC_WEIGHT_BOLD : FC_WEIGHT_REGULAR);
    FcPatternAddBool(pattern, FC_COLOR, FcFalse);
    FcConfigSubstitute(config, pattern, FcMatchPattern);
    FcDefaultSubstitute(pattern);
    FcResult result;
    FcCharSet *coverage = NULL;
    FcFontSet *fonts = FcFontSort(config, pattern, FcFalse, &coverage, &result);
    FcPatternDestroy(pattern);
    fonts = fonts ? fonts : FcFontSetCreate();
    struct typeface *faces = mem_alloc(((size_t)fonts->nfont + 1) * sizeof *faces);
    for (int i = 0; i < fonts->nfont; i++)
        if (is_flagged(fonts->fonts[i], FC_OUTLINE) && !is_flagged(fonts->fonts[i], FC_COLOR))
            FcPatternGetCharSet(fonts->fonts[i], FC_CHARSET, 0, &faces[i].characters);
    return (struct weight){fonts, faces, coverage};
}

static struct typeface_list *list_fonts(void)
{
    struct typeface_list *list = mem_alloc(sizeof *list);
    if (!(list->config = FcInitLoadConfigAndFonts()) || FT_Init_FreeType(&list->library))
        abort(); /* out of memory */
    for (size_t i = 0; i < COUNT(list->weights); i++)
        list->weights[i] = sort_fonts(list->config, i);
    return list;
}

struct typeface_list *typeface_list_again(void)
{
    return current ? list_fonts() : NULL;
}

static bool open_face(const FcPattern *font, struct typeface *typeface)
{
    FcChar8 *file;
    int index = 0;
    FT_Face face;
    FcPatternGetInteger(font, FC_INDEX, 0, &index);
    if (FcPatternGetString(font, FC_FILE, 0, &file) != FcResultMatch ||
        FT_New_Face(current->library, (const char *)file, index, &face))
        return false;
    if (FT_Set_Pixel_Sizes(face, 0, TYPEFACE_EM / 64)) {
        FT_Done_Face(face);
        return false;
    }
    typeface->face = face;
    typeface->shaper = hb_ft_font_create(face, NULL);
    hb_ft_font_set_load_flags(typeface->shaper, TYPEFACE_LOAD_FLAGS);
    return true;
}

const struct typeface *typeface_find(uint32_t point, bool is_bold)
{
    if (!current)
        current = list_fonts();
    const struct weight *weight = &current->weights[is_bold];
    if (!weight->coverage || !FcCharSetHasChar(weight->coverage, point))
        return NULL;
    for (int i = 0; i < weight->fonts->nfont; i++) {
        struct typeface *typeface = &weight->faces[i];
        if (typeface->characters && FcCharSetHasChar(typeface->characters, point) &&
            (typeface->face || open_face(weight->fonts->fonts[i], typeface)) &&
            FT_Get_Char_Index(typeface->face, point))
            return typeface;
    }
    return NULL;
}

void typeface_replace_list(struct typeface_list *list)
{
    struct typeface_list *old = current;
    current = list;
    if (!old)
        return;
    for (struct weight *weight = old->weights; weight < old->weights + COUNT(old->weights);
         weight++) {
        for (int i = 0; i < weight->fonts->nfont; i++)
            hb_font_destroy(weight->faces[i].shaper);
        FcFontSetDestroy(weight->fonts);
        if (weight->coverage)
            FcCharSetDestroy(weight->coverage);
        free(weight->faces);
    }
    FT_Done_FreeType(old->library);
    FcConfigDestroy(old->config);
    free(old);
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
