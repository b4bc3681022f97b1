/* Quadrature rules on a reference cell and on its faces. */
#include "space/quadrature.h"

BrioQuadrature *brio_quadrature_new(const BrioCell *cell, int face, int count)
{
    BrioQuadrature *quadrature = g_new(BrioQuadrature, 1);
    *quadrature = (BrioQuadrature){cell, face, count, g_malloc0_n(count, sizeof *quadrature->points),
                                   g_new(double, count)};
    for (int q = 0; q < count; q++)
        quadrature->weights[q] = 1;
    return quadrature;
}

BrioQuadrature *brio_quadrature_of_degree(const BrioCell *cell, int face, int degree)
{
    const brio_shape *shape = face < 0 ? &cell->shape : cell->shape.face_shapes[face];
    degree = MIN(degree, BRIO_MAX_QUADRATURE_DEGREE);
    BrioQuadrature *quadrature =
        brio_quadrature_new(cell, face, shape->quadrature(shape, degree, NULL, NULL));
    shape->quadrature(shape, degree, quadrature->points, quadrature->weights);
    for (int q = 0; face >= 0 && q < quadrature->count; q++)
        brio_affine_apply(&cell->face_maps[face], quadrature->points[q], quadrature->points[q]);
    return quadrature;
}

void brio_quadrature_free(BrioQuadrature *quadrature)
{
    if (!quadrature)
        return;
    g_free(quadrature->points);
    g_free(quadrature->weights);
    g_free(quadrature);
}
