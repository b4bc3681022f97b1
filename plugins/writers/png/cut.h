/* Cutting a corner off a solid, to show what a field does within. */
#ifndef PNG_CUT_H
#define PNG_CUT_H

#include "subject.h"

/* Hides the cells in the octant that points to the eye, if the near side of the surface is mostly of one
 * colour, as a wall with a fixed value is. */
void cut_corner(subject *shown, const bands *scale, const double towards_eye[3]);

#endif
