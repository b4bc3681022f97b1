/* Gradients of scalars, vectors and matrices in the three directions of a local frame.
 *
 * Beyond the mesh's own directions the frame may turn. With W_j the turn of e_0 towards e_j, which acts on
 * each index of a tensor T, and r the radius,
 *
 *     dT/dx_j = (W_j T + dT/dz - the sum over k of dx_k/dz dT/dx_k) / r.
 *
 * The derivatives by z, the angle or the span, vanish in the state itself but not in its Jacobian. Without a
 * turn there is no r. On the axis the quotient is its limit, W_j dT/dr. */
#include "model/cell-map.h"

#include <string.h>

/* Component c of W_j T, where the components of T lie `step` apart. */
static BrioNode turn(BrioPool *pool, int count, const BrioNode *tensor, int step, int c, int j)
{
    BrioNode sum = pool->zero;
    for (int stride = 1; stride < count; stride *= 3) {
        const int index = c / stride % 3;
        if (index == 0)
            sum = brio_subtract(pool, sum, tensor[(c + j * stride) * step]);
        if (index == j)
            sum = brio_add(pool, sum, tensor[(c - j * stride) * step]);
    }
    return sum;
}

/* Fills in column j of a gradient whose columns along the mesh are there. */
static void add_column(const BrioCellMap *map, int count, const BrioNode *tensor, int j, BrioNode *gradient)
{
    BrioPool *pool = map->model->pool;
    for (int c = 0; c < count; c++) {
        BrioNode change = j == 2 ? brio_span_derivative(map->model, tensor[c]) : pool->zero;
        for (int k = 0; j == 2 && k < map->mesh->dim; k++)
            change = brio_subtract(pool, change, brio_multiply(pool, map->drift[k], gradient[3 * c + k]));
        if (map->turns[j]) {
            change = brio_add(pool, change, turn(pool, count, tensor, 1, c, j));
            change = brio_over_radius(map, change, turn(pool, count, gradient, 3, c, j));
        }
        gradient[3 * c + j] = change;
    }
}

/* (I - n n) row */
static void project(const BrioCellMap *map, BrioNode row[3])
{
    BrioPool *pool = map->model->pool;
    BrioNode across = brio_inner(pool, 3, map->face_normal, row);
    for (int k = 0; k < 3; k++)
        row[k] = brio_subtract(pool, row[k], brio_multiply(pool, map->face_normal[k], across));
}

bool brio_gradient(const BrioCellMap *map, BrioGradientKind kind, int count, const BrioNode *tensor,
                   BrioNode *gradient, GError **error)
{
    const bool is_lifted = map->dim > map->mesh->dim;
    for (int c = 0; c < count; c++)
        for (int k = 0; k < map->mesh->dim; k++) {
            BrioNode *entry = &gradient[c * map->dim + k];
            *entry = kind == BRIO_ALONG_FACE && !is_lifted
                         ? brio_surface_derivative(map, tensor[c], k, error)
                         : brio_spatial_derivative(map, tensor[c], k, error);
            if (!*entry)
                return false;
        }
    const int together = kind == BRIO_OF_SCALARS || (count != 3 && count != 9 && count != 27) ? 1 : count;
    for (int first = 0; first < count; first += together)
        for (int j = map->mesh->dim; j < map->dim; j++)
            add_column(map, together, tensor + first, j, gradient + 3 * (size_t)first);
    for (int c = 0; is_lifted && c < count; c++)
        if (kind == BRIO_ALONG_FACE || brio_lives_on_boundary(count, tensor))
            project(map, gradient + 3 * (size_t)c);
    return true;
}
