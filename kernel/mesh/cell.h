/* What follows from the description of a reference cell. */
#pragma once

#include <brio/shape.h>

#include <glib.h>

/* Sets of vertices and of faces are masks of bits. */
static inline bool brio_has_bit(unsigned mask, int bit)
{
    return mask >> bit & 1;
}

static inline double brio_dot3(const double a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline double brio_cross3(const double a[3], const double b[3], int k)
{
    return a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3];
}

/* local -> origin + matrix local */
typedef struct {
    double origin[3];
    double matrix[3][3];
} BrioAffine;

extern const BrioAffine brio_identity;

/* `image` may be `local`. */
void brio_affine_apply(const BrioAffine *map, const double local[3], double image[3]);

/* outer(inner(local)) */
BrioAffine brio_affine_compose(const BrioAffine *outer, const BrioAffine *inner);

/* Solves the first `dim` rows and columns of matrix x = right; returns the determinant. */
double brio_solve_small(int dim, const double matrix[3][3], const double right[3], double x[3]);

/* det(M) times the inverse of M's transpose, applied to a vector: what the map makes of an area's normal. */
void brio_affine_turn_normal(const BrioAffine *map, int dim, const double normal[3], double image[3]);

/* The most shapes that one mesh may mix. */
enum { BRIO_MAX_SHAPES = 8 };

typedef struct {
    brio_shape shape;
    int index; /* among the shapes of its mesh */
    unsigned all_vertices;
    unsigned face_masks[BRIO_MAX_FACES]; /* a bit for each of its vertices */
    double face_normals[BRIO_MAX_FACES]
                       [3];               /* outward; their length is the face's area over its own shape's */
    BrioAffine face_maps[BRIO_MAX_FACES]; /* from the face's own shape */
    BrioAffine to_parent[BRIO_MAX_CHILDREN];
    BrioAffine to_child[BRIO_MAX_CHILDREN];
    int parent_faces[BRIO_MAX_CHILDREN][BRIO_MAX_FACES]; /* which a child's face lies in, or -1 */
    double centre[3];
    double volume;
} BrioCell;

void brio_cell_describe(BrioCell *cell, const brio_shape *shape);

/* The vertices that have a weight at a point: those of the vertex, edge or face that it lies on. */
unsigned brio_cell_support(const BrioCell *cell, const double local[3], double *weights);

/* How far a point lies beyond the plane of a face, in units of the face's normal; or the most of those. */
double brio_face_height(const BrioCell *cell, int face, const double local[3]);
double brio_cell_height(const BrioCell *cell, const double local[3]);

/* The least vertex weight at a point, which is negative outside the cell. */
double brio_cell_depth(const BrioCell *cell, const double local[3]);
