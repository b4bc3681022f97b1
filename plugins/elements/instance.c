/* The instance that the shipped elements share. */
#include "instance.h"

brio_status create_element(brio_context *context, const char *name, int degree, void **instance)
{
    element *self = calloc(1, sizeof *self);
    if (!self)
        return brio_fail(context, NULL, "out of memory");
    self->context = context;
    self->name = name;
    self->basis = (brio_basis){.size = sizeof(brio_basis), .degree = degree, .nodes = self->nodes};
    *instance = self;
    return BRIO_OK;
}

void destroy_element(void *instance)
{
    element *self = instance;
    span_free(self->span);
    free(self);
}

void evaluate_element(const void *instance, const double local[3], const int derivative[3], double *values)
{
    const element *self = instance;
    self->functions(self, local, derivative, values);
}

brio_status require_usual_shape(const element *self, const brio_shape *shape)
{
    if (is_cube(shape) || is_simplex(shape) || shape_is(shape, "prism") || shape_is(shape, "pyramid"))
        return BRIO_OK;
    return brio_fail(self->context, NULL, "%s has no form on the shape \"%s\": use an element made for it",
                     self->name, shape->name);
}

brio_status begin_span(element *self, const brio_shape *shape, int components)
{
    self->span = span_new(shape, components, self->basis.count);
    return self->span ? BRIO_OK : brio_fail(self->context, NULL, "out of memory");
}

static void evaluate_span(const element *self, const double local[3], const int derivative[3], double *values)
{
    span_evaluate(self->span, local, derivative, values);
}

brio_status finish_span(element *self)
{
    self->functions = evaluate_span;
    if (span_make_nodal(self->span, self->nodes, self->basis.directions))
        return BRIO_OK;
    return brio_fail(self->context, NULL, "out of memory, or the nodes of %s do not fix its functions",
                     self->name);
}

static void draw_nodes_in(element *self, const brio_shape *shape)
{
    for (int k = 0; k < shape->dim; k++) {
        double centre = 0;
        for (int v = 0; v < shape->vertex_count; v++)
            centre += shape->vertices[v][k] / shape->vertex_count;
        for (int i = 0; i < self->basis.count; i++)
            self->nodes[i].local[k] += (centre - self->nodes[i].local[k]) / 4;
    }
}

brio_status bind_products(element *self, const brio_shape *shape, int count, const product *products)
{
    self->basis.count = count;
    if (self->basis.continuity == BRIO_L2)
        draw_nodes_in(self, shape);
    if (begin_span(self, shape, 1) != BRIO_OK)
        return BRIO_FAILED;
    for (int i = 0; i < count; i++)
        span_add_term(self->span, i, 0, products[i], 1);
    return finish_span(self);
}
