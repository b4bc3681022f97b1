/* The letters of a picture, from FreeType. */
#include "font.h"

#include <fontconfig/fontconfig.h>
#include <ft2build.h>
#include <stdlib.h>
#include <string.h>

#include FT_ADVANCES_H
#include FT_FREETYPE_H

struct font {
    FT_Library library;
    FT_Face face;
};

/* A search by name takes longer than all the rest of a small run, so the files in which Debian, Fedora,
 * Arch and SUSE keep the font are tried first. */
static bool open_known_file(font *type)
{
    static const char *const files[] = {"/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf",
                                        "/usr/share/fonts/dejavu-sans-fonts/DejaVuSans.ttf",
                                        "/usr/share/fonts/TTF/DejaVuSans.ttf",
                                        "/usr/share/fonts/truetype/DejaVuSans.ttf"};
    for (size_t i = 0; i < sizeof files / sizeof *files; i++)
        if (FT_New_Face(type->library, files[i], 0, &type->face) == 0)
            return true;
    return false;
}

static bool open_by_name(font *type)
{
    FcPattern *wanted = FcNameParse((const FcChar8 *)"DejaVu Sans,sans-serif:scalable=true");
    if (!wanted)
        return false;
    FcConfigSubstitute(NULL, wanted, FcMatchPattern);
    FcDefaultSubstitute(wanted);
    FcPattern *found = FcFontMatch(NULL, wanted, &(FcResult){FcResultNoMatch});
    FcPatternDestroy(wanted);
    if (!found)
        return false;
    FcChar8 *file = NULL;
    const bool is_open = FcPatternGetString(found, FC_FILE, 0, &file) == FcResultMatch &&
                         FT_New_Face(type->library, (const char *)file, 0, &type->face) == 0;
    FcPatternDestroy(found);
    return is_open;
}

font *font_open(void)
{
    font *type = calloc(1, sizeof *type);
    if (type && FT_Init_FreeType(&type->library) == 0 && (open_known_file(type) || open_by_name(type)))
        return type;
    font_close(type);
    return NULL;
}

void font_close(font *type)
{
    if (type && type->library)
        FT_Done_FreeType(type->library);
    free(type);
}

/* Takes a character off the text. A byte that starts none counts as a question mark. */
static FT_UInt take_glyph(const font *type, const char **text)
{
    FcChar32 character = 0;
    const int length = FcUtf8ToUcs4((const FcChar8 *)*text, &character, (int)strlen(*text));
    *text += length > 0 ? length : 1;
    return FT_Get_Char_Index(type->face, length > 0 ? character : '?');
}

static double advance_of(const font *type, int size, FT_UInt glyph)
{
    FT_Fixed units = 0;
    FT_Get_Advance(type->face, glyph, FT_LOAD_NO_SCALE, &units);
    return round((double)units * size / type->face->units_per_EM);
}

double font_length(font *type, int size, const char *text)
{
    double length = 0;
    while (type && *text)
        length += advance_of(type, size, take_glyph(type, &text));
    return length;
}

static void draw_glyph(FT_GlyphSlot glyph, int start, font_inker *ink, void *data)
{
    const FT_Bitmap *bitmap = &glyph->bitmap;
    for (int row = 0; row < (int)bitmap->rows; row++)
        for (int column = 0; column < (int)bitmap->width; column++) {
            const unsigned char cover = bitmap->buffer[row * bitmap->pitch + column];
            if (cover)
                ink(data, start + glyph->bitmap_left + column, row - glyph->bitmap_top, cover / 255.0);
        }
}

void font_draw(font *type, int size, const char *text, font_inker *ink, void *data)
{
    if (!type || FT_Set_Pixel_Sizes(type->face, 0, size) != 0)
        return;
    for (int start = 0; *text;) {
        const FT_UInt glyph = take_glyph(type, &text);
        if (FT_Load_Glyph(type->face, glyph, FT_LOAD_RENDER | FT_LOAD_NO_HINTING | FT_LOAD_NO_BITMAP) == 0)
            draw_glyph(type->face->glyph, start, ink, data);
        start += (int)advance_of(type, size, glyph);
    }
}
