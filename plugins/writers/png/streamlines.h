/* Evenly spaced streamlines of a velocity in the plane. */
#ifndef PNG_STREAMLINES_H
#define PNG_STREAMLINES_H

#include "scene.h"

/* Draws those of the first two components of the subject's array, over an area of the page. */
void draw_streamlines(scene *picture, box area);

#endif
