/* The families of Lagrange elements, which pick their form by the shape. */
#include "lagrange.h"

#include <brio/shapes.h>

static brio_status bind_shape(element *self, const brio_shape *shape, bool as_cube, const brio_basis **basis)
{
    if (require_usual_shape(self, shape) != BRIO_OK)
        return BRIO_FAILED;
    self->dim = shape->dim;
    self->basis.quadrature_degree = 2 * self->basis.degree + as_cube;
    *basis = &self->basis;
    if (as_cube) {
        bind_cube(self);
        return BRIO_OK;
    }
    if (is_simplex(shape))
        return bind_simplex(self, shape);
    if (shape_is(shape, "pyramid"))
        return bind_pyramid(self, shape);
    if (bind_simplex(self, &brio_triangle) != BRIO_OK)
        return BRIO_FAILED;
    extrude(self);
    return BRIO_OK;
}

static brio_status bind_q(void *instance, const brio_shape *shape, const brio_basis **basis)
{
    element *self = instance;
    self->basis.continuity = BRIO_C0;
    return bind_shape(self, shape, is_cube(shape), basis);
}

/* Checkpoints hold the values of p1 and p2 on a line in the order of a simplex. */
static brio_status bind_p(void *instance, const brio_shape *shape, const brio_basis **basis)
{
    element *self = instance;
    const bool as_simplex = is_simplex(shape) && self->basis.degree <= 2;
    self->basis.continuity = BRIO_C0;
    return bind_shape(self, shape, is_cube(shape) && !as_simplex, basis);
}

static brio_status bind_broken(void *instance, const brio_shape *shape, const brio_basis **basis)
{
    element *self = instance;
    self->basis.continuity = BRIO_L2;
    return bind_shape(self, shape, is_cube(shape), basis);
}

const brio_element lagrange_q = {.size = sizeof(brio_element), .bind = bind_q, .evaluate = evaluate_element};
const brio_element lagrange_p = {.size = sizeof(brio_element), .bind = bind_p, .evaluate = evaluate_element};
const brio_element broken_lagrange = {
    .size = sizeof(brio_element), .bind = bind_broken, .evaluate = evaluate_element};
