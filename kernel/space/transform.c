/* The transform of dofs that are derivatives. They are taken by the mesh's coordinates, so that cells of
 * any size share them. In a cell with sides h_k along the axes, d/ds_k = h_k d/dx_k. */
#include "space/transform.h"

#include <math.h>

/* A cell lines up with the axes if its vertices are off by less than this fraction of its sides. */
static const double MAX_SKEW = 1e-8;

BrioTransform *brio_transform_new(const BrioBasis *basis, int cell_count)
{
    const BrioTransform transform = {basis, g_new0(double, (size_t)cell_count * basis->abi.count)};
    return g_memdup2(&transform, sizeof transform);
}

void brio_transform_free(BrioTransform *transform)
{
    g_free(transform->scales);
    g_free(transform);
}

bool brio_transform_fit(BrioTransform *transform, int cell, int dim, double corners[][3], GError **error)
{
    const BrioBasis *basis = transform->basis;
    const brio_shape *shape = &basis->cell->shape;
    double *scales = transform->scales + (size_t)cell * basis->abi.count;
    for (int a = 0; a < basis->abi.count; a++)
        scales[a] = 1;
    for (int k = 0; k < dim; k++) {
        const double h = corners[shape->vertex_count - 1][k] - corners[0][k];
        for (int v = 0; v < shape->vertex_count; v++)
            if (fabs(corners[v][k] - corners[0][k] - h * shape->vertices[v][k]) > MAX_SKEW * fabs(h))
                return brio_refuse(
                    error, NULL,
                    "an element with derivatives at its nodes needs cells that line up with the axes. "
                    "Use a box of coordinates, and give it its form with \"shape\".");
        for (int a = 0; a < basis->abi.count; a++)
            scales[a] *= basis->abi.nodes[a].derivative[k] ? h : 1;
    }
    return true;
}

/* The ancestor's sides are 2^levels times as long. */
double brio_transform_ancestor_scale(const BrioTransform *transform, int cell, int levels, int a)
{
    if (!transform)
        return 1;
    return ldexp(brio_transform_scale(transform, cell, a), levels * brio_basis_order(transform->basis, a));
}
