/* What the shipped elements share: one instance, and the macro that makes a plugin of a family. */
#ifndef ELEMENTS_INSTANCE_H
#define ELEMENTS_INSTANCE_H

#include <brio/element.h>

#include <stdlib.h>
#include <string.h>

enum { MAX_DEGREE = 3, MAX_NODES = (MAX_DEGREE + 1) * (MAX_DEGREE + 1) * (MAX_DEGREE + 1) };

typedef struct element {
    brio_context *context;
    int dim;
    brio_basis basis;
    brio_basis_node nodes[MAX_NODES];
} element;

extern const brio_element cube_lagrange;
extern const brio_element simplex_lagrange;
extern const brio_element discontinuous;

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
        {"quad", "quads"}, {"brick", "bricks"}, {"triangle", "triangles"}, {"tetrahedron", "tetrahedra"}};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (shape_is(shape, names[i][0]))
            return names[i][1];
    return "cells of another shape";
}

static inline brio_status create_element(brio_context *context, int degree, void **instance)
{
    element *self = calloc(1, sizeof *self);
    if (!self)
        return brio_fail(context, NULL, "out of memory");
    self->context = context;
    self->basis = (brio_basis){.size = sizeof(brio_basis), .degree = degree, .nodes = self->nodes};
    *instance = self;
    return BRIO_OK;
}

/* The plugin for the member of `family`, a brio_element, that has this degree. */
#define ELEMENT_PLUGIN(family, degree, its_name, its_summary)                                                \
    static brio_status create(brio_context *context, void **self)                                            \
    {                                                                                                        \
        return create_element(context, degree, self);                                                        \
    }                                                                                                        \
    static const brio_component component = {.size = sizeof component,                                       \
                                             .kind = BRIO_KIND_ELEMENT,                                      \
                                             .name = (its_name),                                             \
                                             .summary = (its_summary),                                       \
                                             .functions = &(family),                                         \
                                             .create = create,                                               \
                                             .destroy = free};                                               \
    BRIO_PLUGIN(&component)

#endif
