/* Marking the place at which a solve has failed. */
#ifndef PNG_FAULT_H
#define PNG_FAULT_H

#include "scene.h"

/* In the frame named "failure", draws a ring round the point that the caption gives as "at (x, y)". */
void mark_fault(scene *picture);

#endif
