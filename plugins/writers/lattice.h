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

/* Fails unless every grid has one of the five usual shapes, and an order that the writers know. */
static inline brio_status check_lattices(brio_context *context, const brio_frame *frame, const char *format)
{
    for (int g = 0; g < frame->grid_count; g++) {
        const brio_grid *grid = frame->grids[g];
        const brio_shape *shape = grid->shape;
        const bool usual = shape->dim > 0 && (is_simplex(shape) || shape->vertex_count == 1 << shape->dim);
        if (!usual || grid->order < 1 || grid->order > MAX_ORDER)
            return brio_fail(context, NULL, "%s cannot show a %s cell of order %d. Take it out of `formats`.",
                             format, shape->name, grid->order);
    }
    return BRIO_OK;
}

#endif
