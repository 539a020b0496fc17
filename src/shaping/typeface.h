/* The installed fonts, as fontconfig finds them. Nothing is loaded before the first call, and only
 * one thread may call at a time. */
#ifndef SHAPING_TYPEFACE_H
#define SHAPING_TYPEFACE_H

#include <fontconfig/fontconfig.h>
#include <ft2build.h>
#include <hb.h>
#include <stdbool.h>
#include <stdint.h>
#include FT_FREETYPE_H

enum {
    TYPEFACE_EM = 256 * 64, /* the size of every face, in FreeType's 64ths of a pixel */
    TYPEFACE_LOAD_FLAGS = FT_LOAD_NO_HINTING | FT_LOAD_NO_BITMAP,
};

struct typeface {
    FcCharSet *characters; /* NULL for a bitmap or colour font, which cannot be used */
    FT_Face face;          /* opened at its first use */
    hb_font_t *shaper;     /* HarfBuzz's font, cached because it is slow to create */
};

/* Returns the preferred font that has the character, or NULL. It is valid until the next
 * typeface_replace_list(). */
const struct typeface *typeface_find(uint32_t point, bool is_bold);

/* Lists the fonts that are installed now, which can take seconds; returns NULL if no font has been
 * needed yet. Unlike the other functions, this one may run on any thread at any time. */
struct typeface_list *typeface_list_again(void);

/* Frees the current fonts, and takes ownership of `list`. If NULL, fonts are listed at next use. */
void typeface_replace_list(struct typeface_list *list);

/* Returns the Debian font package likeliest to have the character; NULL if no font would. */
const char *typeface_package(uint32_t point);

#endif
