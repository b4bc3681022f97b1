/* Points in a reference cell or on one of its faces, with weights if they are a quadrature rule. */
#pragma once

#include "mesh/cell.h"

/* It owns its arrays. */
typedef struct {
    const BrioCell *cell;
    int face; /* -1 inside the cell */
    int count;
    double (*points)[3];
    double *weights;
} BrioQuadrature;

/* Its points start at the origin and its weights as 1. */
BrioQuadrature *brio_quadrature_new(const BrioCell *cell, int face, int count);
BrioQuadrature *brio_quadrature_of_degree(const BrioCell *cell, int face, int degree);
void brio_quadrature_free(BrioQuadrature *quadrature);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioQuadrature, brio_quadrature_free)
