/* Finds the nodes of a grid's cells by their place on the lattice. */
#ifndef WRITERS_LATTICE_H
#define WRITERS_LATTICE_H

#include <brio/writer.h>

enum { MAX_ORDER = 3, MAX_CELL_NODES = 64 };

/* A triangle or a tetrahedron. Lines go with quads and bricks. */
static inline bool is_simplex(const brio_shape *shape)
{
    return shape->dim > 1 && shape->vertex_count == shape->dim + 1;
}

static inline bool is_prism(const brio_shape *shape)
{
    return shape->dim == 3 && shape->vertex_count == 6;
}

static inline bool is_pyramid(const brio_shape *shape)
{
    return shape->dim == 3 && shape->vertex_count == 5;
}

/* The node of a cell at the lattice point (i, j, k), or -1 if that is outside the cell. */
static inline int lattice_node(const brio_grid *grid, int i, int j, int k)
{
    for (int node = 0; node < grid->nodes_per_cell; node++) {
        const int *point = grid->lattice[node];
        if (point[0] == i && point[1] == j && point[2] == k)
            return node;
    }
    return -1;
}

#endif
