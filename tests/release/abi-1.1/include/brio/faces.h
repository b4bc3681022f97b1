/* An equation with terms on faces: those between two cells, as discontinuous Galerkin methods and contact
 * resistances have, and those of a boundary. On a face between cells the residual is
 *
 *     R(psi) = integral of the sum over both sides s of ( f0_s psi_s + f1_s . grad psi_s ).
 *
 * This header is for C, and includes equation.h. Other languages use equation-abi.h. */
#ifndef BRIO_FACES_H
#define BRIO_FACES_H

#include <brio/equation.h>

/* What is known at a point of a face. */
typedef struct brio_face {
    int dim;
    brio_scalar normal[3]; /* from side 0 to side 1, or out of the mesh */
    /* With `needs.cell_size`: the greatest, over the face's cells, of (degree + 1)^2 times the area of the
     * face over the volume of the cell. A penalty that is a small multiple of this is large enough. */
    brio_scalar trace_bound;
    /* The fields and coefficients in each cell. The place and the normal are the same in both. On a boundary
     * only side 0 is set. */
    brio_point side[2];
} brio_face;

/* [u] = u_0 - u_1 */
BRIO_INLINE brio_scalar brio_jump(const brio_face *at, int field, int component)
{
    return at->side[0].value[field][component] - at->side[1].value[field][component];
}

/* {u} = (u_0 + u_1) / 2 */
BRIO_INLINE brio_scalar brio_mean(const brio_face *at, int field, int component)
{
    return 0.5 * (at->side[0].value[field][component] + at->side[1].value[field][component]);
}

BRIO_INLINE brio_scalar brio_mean_coefficient(const brio_face *at, int coefficient, int component)
{
    return 0.5 * (at->side[0].coefficient[coefficient][component] +
                  at->side[1].coefficient[coefficient][component]);
}

/* 2 a b / (a + b), or 0 if both are: the conductivity of two layers in series. */
BRIO_INLINE brio_scalar brio_harmonic_mean(brio_scalar a, brio_scalar b)
{
    return 2 * a * brio_divide(b, a + b + (brio_real(a + b) == 0 ? 1.0 : 0.0));
}

/* du/dn on one side */
BRIO_INLINE brio_scalar brio_normal_slope(const brio_face *at, int side, int field, int component)
{
    return brio_dot(at->dim, at->normal, at->side[side].gradient[field][component]);
}

/* Makes a whole plugin of an equation that holds in cells, from up to three functions:
 *
 *     void in_cells(const brio_point *at, brio_terms *f);
 *     void between(const brio_face *at, brio_terms f[2]);    on every face inside its region, or NULL
 *     void on_boundary(const brio_face *at, brio_terms *f);  in a section that is `on` a boundary, or NULL
 *
 * The other arguments are those of BRIO_EQUATION. Outputs and state belong to `in_cells`. */
#define BRIO_EQUATION_WITH_FACES(in_cells, between, on_boundary, its_name, its_summary, ...)                 \
    static const brio_equation_declaration brio_the_equation_declaration = {                                 \
        .needs.size = sizeof(brio_equation_needs), __VA_ARGS__};                                             \
    BRIO_FACE_PLUGIN(brio_the_equation, brio_the_equation_declaration, in_cells, between, on_boundary,       \
                     its_name, its_summary)

/* The same for an equation that has only `between`. It holds on the inner boundary that `on` names, or else
 * on every face inside its region. */
#define BRIO_EQUATION_BETWEEN_CELLS(between, its_name, its_summary, ...)                                     \
    BRIO_EQUATION_WITH_FACES(brio_no_cell_terms, between, NULL, its_name, its_summary,                       \
                             .needs.form = BRIO_BETWEEN_CELLS, __VA_ARGS__)

#include <brio/faces-loop.h>

#endif
