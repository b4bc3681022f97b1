/* Quadratic pieces of the old cells, and their shape. */
#pragma once

#include "plane.h"

#include <brio/mesher.h>

#include <glib.h>

enum { MOST_SIDES = 4, MOST_NODES = 9 };

/* A quadratic triangle or quad: its corners anticlockwise, the middle of the side after each, and then a
 * quad's centre. */
typedef struct {
    int sides;
    point nodes[MOST_NODES];
} figure;

typedef struct {
    int64_t cell;
    figure local;
    figure now;
    figure rest;
    double wanted[MOST_NODES];
} patch;

static inline int node_count(const figure *figure)
{
    return figure->sides == 3 ? 6 : 9;
}

const brio_shape *shape_of(const brio_coarse_mesh *coarse, int64_t cell);

/* The shape's vertex that is corner k, counted anticlockwise. */
int corner_vertex(int sides, int k);

/* The local coordinates of that corner. */
point corner_local(int sides, int k);

point centre_of(const figure *figure);
double area_of(const figure *figure);
double diameter_of(const figure *figure);

/* The edge of a triangle with the same density of nodes. */
double size_of(const figure *figure);

/* The least of 2 det J / |J|^2 at the nodes, where J maps from an equilateral triangle or a square. It is 1
 * for those, 0 for a flat cell, and negative for one that is inside out. */
double quality_of(const figure *figure);

/* Whether det J of a triangle is surely positive everywhere. */
bool is_valid(const figure *triangle);

brio_status sample_at(const brio_old_mesh *old, int64_t cell, point local, brio_old_point *sample);

/* One of a patch's four quarters. */
brio_status quarter_of(const brio_old_mesh *old, const patch *whole, int which, patch *quarter);

/* A patch for each cell that the old mesh has after splitting; or NULL, with the message set. */
GArray *find_patches(const brio_old_mesh *old);
