/* The transform of a cell's dofs: c = T u, from the dofs u that cells share to the coefficients c of the
 * reference cell's shape functions. A cell's residual is then T' r, and its matrix T' A T.
 *
 * T is diagonal. It lets cells agree on a dof that each sees in its own way, such as a derivative. Where
 * every dof is a point value, T is the identity and the transform is NULL. It owns scales[cell][node]. */
#pragma once

#include "space/basis.h"

typedef struct {
    const BrioBasis *basis;
    double *scales;
} BrioTransform;

BrioTransform *brio_transform_new(const BrioBasis *basis, int cell_count);
void brio_transform_free(BrioTransform *transform);

/* Sets T for a cell whose vertices have these `dim` coordinates. */
bool brio_transform_fit(BrioTransform *transform, int cell, int dim, double corners[][3], GError **error);

/* T_aa. */
static inline double brio_transform_scale(const BrioTransform *transform, int cell, int a)
{
    return transform ? transform->scales[(size_t)cell * transform->basis->abi.count + a] : 1;
}

/* T_aa in the cell's ancestor, `levels` up. */
double brio_transform_ancestor_scale(const BrioTransform *transform, int cell, int levels, int a);

/* Multiplies by T one number for each of the cell's nodes; they lie `stride` apart. */
static inline void brio_transform_apply(const BrioTransform *transform, int cell, double *numbers,
                                        size_t stride)
{
    for (int a = 0; transform && a < transform->basis->abi.count; a++)
        numbers[a * stride] *= brio_transform_scale(transform, cell, a);
}
