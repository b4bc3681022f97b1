/* An element on a mesh: a basis for each of the mesh's shapes, which it owns, and what they have in common.
 */
#pragma once

#include "mesh/forest.h"
#include "space/basis.h"

typedef struct {
    const char *name;
    brio_continuity continuity;
    brio_element_map map;
    int degree; /* these three are the highest of its bases' */
    int quadrature_degree;
    int most_nodes;
    bool has_derivatives; /* among its dofs */
    bool is_nodal;        /* every dof is the value at a point */
    bool is_bare;         /* it is only points to be numbered, and has no functions */
    BrioBasis *bases[BRIO_MAX_SHAPES];
} BrioElement;

BrioElement *brio_element_new(const BrioHost *host, const BrioComponent *component, const BrioCoarse *coarse,
                              GError **error);

/* The shapes' own linear functions, for a mesh whose fields offer none to give its cells their form. */
BrioElement *brio_element_new_linear(const BrioCoarse *coarse);

/* The bare points with local coordinates i / order. */
BrioElement *brio_element_new_lattice(const BrioCoarse *coarse, int order);

/* A value at each point of a quadrature. Elsewhere they give their projection onto polynomials of `degree`.
 */
BrioElement *brio_element_new_points(const BrioCoarse *coarse, int quadrature_degree, int degree);

void brio_element_free(BrioElement *element);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioElement, brio_element_free)

static inline const BrioBasis *brio_element_on(const BrioElement *element, const BrioCell *cell)
{
    return element->bases[cell->index];
}
