/* The installed fonts, as fontconfig finds them. Nothing is loaded before the first call, and only
 * one thread may call at a time. */
#ifndef SHAPING_TYPEFACE_H
#define SHAPING_TYPEFACE_H

#include <ft2build.h>
#include <stdbool.h>
#include <stdint.h>
#include FT_FREETYPE_H

enum {
    TYPEFACE_EM = 256 * 64, /* the size of every face, in FreeType's 64ths of a pixel */
    TYPEFACE_LOAD_FLAGS = FT_LOAD_NO_HINTING | FT_LOAD_NO_BITMAP,
};

/* The preferred face that has the character, or NULL. It lasts until typeface_forget(). */
FT_Face typeface_find(uint32_t point, bool is_bold);

/* Frees all, so that the next call looks at the installed fonts again. */
void typeface_forget(void);

/* The Debian package whose fonts are the likeliest to have it; NULL if it is no public character.
 */
const char *typeface_package(uint32_t point);

#endif
