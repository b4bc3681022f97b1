/* Lagrange elements on each shape. Those of one degree agree on the faces that their cells share. */
#ifndef ELEMENTS_LAGRANGE_H
#define ELEMENTS_LAGRANGE_H

#include "instance.h"

/* The degree + 1 nodes on [0, 1]: evenly spaced up to degree 3, and Gauss-Lobatto points from degree 4. */
void place_on_line(int degree, double *nodes);

/* Adds to `local` the node of a product of vertex weights, whose vertices must span a simplex. */
void place_on_simplex(const brio_shape *shape, int degree, product powers, double local[3]);

/* Each sets the nodes, their count and the functions, for the element's degree and continuity. */
void bind_cube(element *self);
brio_status bind_simplex(element *self, const brio_shape *shape);
brio_status bind_pyramid(element *self, const brio_shape *shape);

/* Makes the element on the triangle into that on the prism. */
void extrude(element *self);

#endif
