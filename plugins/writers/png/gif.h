/* Pages as an animated GIF file, which plays for ever. */
#ifndef PNG_GIF_H
#define PNG_GIF_H

#include "page.h"

#include <stdio.h>

typedef struct GifFileType gif_file;

/* NULL if memory is short. A failure to write is left in the file's error flag. */
gif_file *gif_open(FILE *file, int width, int height);

/* Adds a page of that size, to be shown for so many hundredths of a second. False if memory is short. */
bool gif_add(gif_file *gif, const page *sheet, int delay);

void gif_close(gif_file *gif);

#endif
