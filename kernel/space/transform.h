/* The transform of a cell's dofs: c = T u, from the dofs u that cells share to the coefficients c of the
 * reference cell's shape functions. A cell's residual is then T' r, and its matrix T' A T.
 *
 * T is diagonal. It lets cells agree on a dof that each sees in its own way, such as a derivative or a
 * component along an edge. Where
 * every dof is a point value, T is the identity and the transform is NULL. It owns both its arrays. */
#pragma once

#include "space/element.h"

/* The mesh's coordinates at a cell's first and last vertex. */
typedef struct {
    double from[3];
    double to[3];
} BrioCellBox;

typedef struct {
    const BrioBasis *basis; /* if it has derivatives; the mesh then has one shape */
    int stride;
    int cell_count;
    BrioCellBox *boxes;
    double *scales; /* [cell][node] */
} BrioTransform;

BrioTransform *brio_transform_new(const BrioElement *element, int cell_count);
void brio_transform_free(BrioTransform *transform);

/* Sets T for a cell whose vertices have these `dim` coordinates. */
bool brio_transform_fit(BrioTransform *transform, int cell, int dim, double corners[][3], GError **error);

/* |dr/dxi_axis| at the point xi of the mesh's coordinates, where r(xi) takes them into space. */
typedef double BrioSpeed(void *data, const double xi[3], int axis);

/* Once all cells are fitted, scales T so that fields are smooth in space where that speed jumps. */
void brio_transform_match_speeds(BrioTransform *transform, BrioSpeed *speed, void *data);

/* The mesh's coordinates at a point of a cell. */
void brio_transform_locate(const BrioTransform *transform, int cell, const double local[3], double xi[3]);

/* T_aa. */
static inline double brio_transform_scale(const BrioTransform *transform, int cell, int a)
{
    return transform ? transform->scales[(size_t)cell * transform->stride + a] : 1;
}

/* T_aa in the cell's ancestor, `levels` up. */
double brio_transform_ancestor_scale(const BrioTransform *transform, int cell, int levels, int a);

/* Multiplies by T one number for each of the cell's nodes; they lie `stride` apart. */
static inline void brio_transform_apply(const BrioTransform *transform, int cell, int count, double *numbers,
                                        size_t stride)
{
    for (int a = 0; transform && a < count; a++)
        numbers[a * stride] *= brio_transform_scale(transform, cell, a);
}
