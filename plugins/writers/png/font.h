/* The typeface of a picture. */
#ifndef PNG_FONT_H
#define PNG_FONT_H

#include <cairo.h>

/* Gives the context DejaVu Sans, or else what the system offers. */
void choose_font(cairo_t *cairo);

#endif
