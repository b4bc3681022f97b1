/* The cells of a grid and their faces, as curves and surfaces on the page. */
#ifndef PNG_PATCH_H
#define PNG_PATCH_H

#include "../joined.h"
#include "../lattice.h"

enum { MAX_PATCH_NODES = (MAX_ORDER + 1) * (MAX_ORDER + 1), MAX_BLOCKS = 4 };

/* A cell or a face, of dimension 2 at most. Its nodes go row by row along its local coordinate s. */
typedef struct {
    int dim;
    int order;
    bool triangle;
    int64_t cell;
    int face; /* of that cell; 0 for the cell itself */
    int node_count;
    int64_t nodes[MAX_PATCH_NODES];
} patch;

typedef enum { CELLS, SURFACE_FACES, ALL_FACES } patch_kind;

typedef struct {
    const brio_grid *grid;
    patch_kind kind;
    int64_t count;
    patch patterns[MAX_BLOCKS][BRIO_MAX_FACES]; /* with the nodes' numbers within a cell */
} patch_set;

/* A parallel projection: matrix (position - centre) + shift. */
typedef struct {
    double centre[3];
    double matrix[3][3];
    double shift[3];
} camera;

/* What a point of a picture has: pixels to the right, downwards and towards the eye, and a value. */
enum { X, Y, DEPTH, VALUE, POINT_SIZE };

/* A patch with a point at each node. */
typedef struct {
    patch shape;
    double points[MAX_PATCH_NODES][POINT_SIZE];
} placed_patch;

/* CELLS is for grids whose cells have at most two dimensions. */
patch_set patches_of(const brio_grid *grid, patch_kind kind);

/* What can be seen of a grid: the surface of a solid, or else its cells. */
patch_set skin_of(const brio_grid *grid);

patch patch_at(const patch_set *set, int64_t index);

void project(const camera *view, const double position[3], double point[3]);

/* Projects `positions`, the deformed or undeformed ones of the patch's grid. Values are NaN. */
void patch_place(placed_patch *placed, const patch *shape, const camera *view, const double *positions);

/* The length in pixels of its longest row of nodes along s (direction 0) or t (direction 1). */
double patch_length(const placed_patch *placed, int direction);

/* The Lagrange interpolant of its points, at local coordinates between 0 and 1. */
void patch_interpolate(const placed_patch *placed, double s, double t, double point[POINT_SIZE]);

#endif
