/* The typeface of a picture. A search by name takes longer than all the rest of a small run, so the
 * files in which Debian, Fedora, Arch and SUSE keep the font are tried first. */
#include "font.h"

#include <cairo-ft.h>
#include <unistd.h>

/* A pattern that names its file needs no search. NULL if no known file is there. */
static cairo_font_face_t *open_known_file(void)
{
    static const char *const files[] = {"/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf",
                                        "/usr/share/fonts/dejavu-sans-fonts/DejaVuSans.ttf",
                                        "/usr/share/fonts/TTF/DejaVuSans.ttf",
                                        "/usr/share/fonts/truetype/DejaVuSans.ttf"};
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        FcPattern *pattern =
            access(files[i], R_OK) == 0 ? FcPatternBuild(NULL, FC_FILE, FcTypeString, files[i], NULL) : NULL;
        if (!pattern)
            continue;
        cairo_font_face_t *face = cairo_ft_font_face_create_for_pattern(pattern);
        FcPatternDestroy(pattern);
        return face;
    }
    return NULL;
}

void choose_font(cairo_t *cairo)
{
    /* A desktop's settings could ask for coloured fringes, which suit only its own screen. */
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_set_font_options(cairo, options);
    cairo_font_options_destroy(options);

    cairo_font_face_t *face = open_known_file();
    if (face)
        cairo_set_font_face(cairo, face);
    else
        cairo_select_font_face(cairo, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
    cairo_font_face_destroy(face);
}
