/* What the shipped elements share: one instance, and the macro that makes a plugin of a family. */
#ifndef ELEMENTS_INSTANCE_H
#define ELEMENTS_INSTANCE_H

#include "span.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_NODES = (MAX_DEGREE + 1) * (MAX_DEGREE + 1) * (MAX_DEGREE + 1), MAX_DIRECTIONS = 54 };

typedef struct element element;
typedef void element_functions(const element *self, const double local[3], const int derivative[3],
                               double *values);

struct element {
    brio_context *context;
    const char *name;
    int dim;
    brio_basis basis;
    element_functions *functions;
    span *span;

    double line_nodes[MAX_DEGREE + 1]; /* of a product of Lagrange elements */
    int simplex_dim;                   /* of a simplex, or of a prism's triangle */
    element_functions *on_triangle;    /* the first factor of a prism's functions */
    double directions[MAX_DIRECTIONS][3];
    brio_basis_node nodes[MAX_NODES];
};

/* The two continuous Lagrange families differ only in the order of the nodes on a line. */
extern const brio_element lagrange_q;
extern const brio_element lagrange_p;
extern const brio_element broken_lagrange;
extern const brio_element discontinuous;
extern const brio_element serendipity;
extern const brio_element raviart_thomas;
extern const brio_element nedelec;

/* Each plugin has its own copy of the usual shapes, so they are known by name, not by address. */
static inline bool shape_is(const brio_shape *shape, const char *name)
{
    return strcmp(shape->name, name) == 0;
}

/* A point and a line are both cubes and simplices. */
static inline bool is_cube(const brio_shape *shape)
{
    return shape->dim < 2 || shape_is(shape, "quad") || shape_is(shape, "brick");
}

static inline bool is_simplex(const brio_shape *shape)
{
    return shape->dim < 2 || shape_is(shape, "triangle") || shape_is(shape, "tetrahedron");
}

static inline const char *plural(const brio_shape *shape)
{
    static const char *const names[][2] = {
        {"line", "lines"},   {"prism", "prisms"},       {"pyramid", "pyramids"},      {"quad", "quads"},
        {"brick", "bricks"}, {"triangle", "triangles"}, {"tetrahedron", "tetrahedra"}};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (shape_is(shape, names[i][0]))
            return names[i][1];
    return "cells of another shape";
}

/* Fails unless the shape is one of those in shapes.h. */
brio_status require_usual_shape(const element *self, const brio_shape *shape);

/* Gives the element an empty span for its `count` nodes. */
brio_status begin_span(element *self, const brio_shape *shape, int components);
/* Makes the span's functions nodal, and the element's own. */
brio_status finish_span(element *self);

/* Both, for scalars that are spanned by a product for each node. A discontinuous element's nodes first move a
 * quarter of the way to the centre, so that none lies on a face, where the field jumps. */
brio_status bind_products(element *self, const brio_shape *shape, int count, const product *products);

brio_status create_element(brio_context *context, const char *name, int degree, void **instance);
void destroy_element(void *instance);
/* Calls the element's `functions`. */
void evaluate_element(const void *instance, const double local[3], const int derivative[3], double *values);

/* The plugin for the member of `family`, a brio_element, that has this degree. */
#define ELEMENT_PLUGIN(family, degree, its_name, its_summary)                                                \
    static brio_status create(brio_context *context, void **self)                                            \
    {                                                                                                        \
        return create_element(context, its_name, degree, self);                                              \
    }                                                                                                        \
    static const brio_component component = {.size = sizeof component,                                       \
                                             .kind = BRIO_KIND_ELEMENT,                                      \
                                             .name = (its_name),                                             \
                                             .summary = (its_summary),                                       \
                                             .functions = &(family),                                         \
                                             .create = create,                                               \
                                             .destroy = destroy_element};                                    \
    BRIO_PLUGIN(&component)

#endif
