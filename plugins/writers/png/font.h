/* The letters of a picture. Texts are UTF-8, and lengths and sizes are in pixels. */
#ifndef PNG_FONT_H
#define PNG_FONT_H

#include "scale.h"

typedef struct font font;

/* NULL if the system has no font. The other functions take that as one that shows nothing. */
font *font_open(void);
void font_close(font *type);

double font_length(font *type, int size, const char *text);

/* Is told how much a letter covers of a pixel, which is placed from the start of the baseline. */
typedef void font_inker(void *data, int along, int below, double cover);

void font_draw(font *type, int size, const char *text, font_inker *ink, void *data);

#endif
