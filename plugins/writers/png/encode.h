/* Pixels as a PNG file. */
#ifndef PNG_ENCODE_H
#define PNG_ENCODE_H

#include "scale.h"

#include <stdio.h>

/* False if memory is short. A failure to write is left in the file's error flag. */
bool encode_png(FILE *file, const colour *pixels, int width, int height);

#endif
