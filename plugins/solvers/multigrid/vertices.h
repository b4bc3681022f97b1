/* The level below the cells' own functions: those of their vertices, which are linear along each edge.
 *
 * Its unknowns are those that lie at a vertex of every cell that has them. So a vertex in the middle of a
 * coarser cell's edge follows the ends of that edge, and the level is conforming. */
#ifndef MULTIGRID_VERTICES_H
#define MULTIGRID_VERTICES_H

#include "cells.h"
#include "motions.h"

typedef struct weight {
    int vertex; /* an unknown of this level */
    float weight;
} weight;

/* It owns all that it points to. */
typedef struct vertices {
    int order;
    uint32_t *starts; /* the prolongation P, with a row for each place */
    weight *weights;
    motions motions;
    sparse matrix;
} vertices;

/* NULL if an element lacks a node at a vertex, or has no others. */
vertices *vertices_new(const cells *cells);
void vertices_free(vertices *level);

/* Its matrix becomes P' A P, summed cell by cell. */
void vertices_assemble(vertices *level, const cells *cells);

#endif
