/* An equation: at one point, the terms of
 *
 *     R(psi) = integral of ( f0 psi + f1 . grad psi + f2 : grad grad psi ).
 *
 * Write them in one function over brio_scalar, and register it with BRIO_EQUATION. The kernel does
 * the rest: shape functions, time stepping, mesh motion and every derivative. The function runs on
 * several threads at once, so it writes only to its terms. What it must remember, it declares as `state`.
 *
 * This header is for C. Other languages use equation-abi.h. */
#ifndef BRIO_EQUATION_H
#define BRIO_EQUATION_H

#include <brio/declaration.h>
#include <brio/equation-abi.h>

/* Define a limit before including this header, to raise it. declaration.h has three more. */
#ifndef BRIO_MAX_FIELDS
enum { BRIO_MAX_FIELDS = 8 };
#endif
#ifndef BRIO_MAX_COEFFICIENTS
enum { BRIO_MAX_COEFFICIENTS = 16 };
#endif
#ifndef BRIO_MAX_OUTPUTS
enum { BRIO_MAX_OUTPUTS = 8 };
#endif

_Static_assert(BRIO_MAX_FIELDS >= 8 && BRIO_MAX_COEFFICIENTS >= 16 && BRIO_MAX_OUTPUTS >= 8,
               "a limit can only be raised");

/* What is known at a point. Only what the equation has declared is set, and only up to `dim`. */
typedef struct brio_point {
    /* Of space. On a mesh with coordinates, and in a normal mode, it is 3: vectors and gradients are then
     * those of three dimensions, in the local frame. */
    int dim;
    brio_scalar time;
    brio_scalar cell_size; /* the side of a cube as large as the cell, over the element's degree */
    brio_scalar position[3];
    brio_scalar mesh_velocity[3];
    /* For an equation that weights its terms by the radius itself: x, or 1 if the mesh's coordinates do that.
     */
    brio_scalar radial_weight;

    /* On a face, the outward unit normal. On a mesh that is a curve in the plane or a surface in
     * space, its own normal, with orthonormal tangents and the curvature normal . r_ab along them;
     * gradients are then taken along it. */
    brio_scalar normal[3];
    brio_scalar tangent[2][3];
    brio_scalar curvature[2][2];

    brio_tensor stress;                               /* the material's answer to the BRIO_STRAIN output */
    brio_tensor trial_stress[BRIO_MAX_TRIAL_STRAINS]; /* and to each BRIO_TRIAL_STRAIN, in their order */

    /* [field][component], then one index for each derivative by position. */
    brio_scalar value[BRIO_MAX_FIELDS][BRIO_MAX_WIDTH];
    brio_scalar gradient[BRIO_MAX_FIELDS][BRIO_MAX_WIDTH][3];
    brio_scalar hessian[BRIO_MAX_FIELDS][BRIO_MAX_WIDTH][3][3];
    /* Time derivatives at a fixed point of space, however the mesh moves; zero in a steady solve. */
    brio_scalar rate[BRIO_MAX_FIELDS][BRIO_MAX_WIDTH];
    brio_scalar acceleration[BRIO_MAX_FIELDS][BRIO_MAX_WIDTH];

    brio_scalar coefficient[BRIO_MAX_COEFFICIENTS][BRIO_MAX_WIDTH];

    /* The state as it was kept, and the time since then: 0 at the start and in a steady solve. */
    brio_scalar state[BRIO_MAX_STATES][BRIO_MAX_WIDTH];
    brio_scalar step;

    const void *self; /* what `create` has made, to be read only */
} brio_point;

/* What the equation gives. All of it starts as zero, but the new state starts as the old. */
typedef struct brio_terms {
    brio_scalar value[BRIO_MAX_FIELDS][BRIO_MAX_WIDTH];         /* f0 */
    brio_scalar gradient[BRIO_MAX_FIELDS][BRIO_MAX_WIDTH][3];   /* f1 */
    brio_scalar hessian[BRIO_MAX_FIELDS][BRIO_MAX_WIDTH][3][3]; /* f2 */
    brio_scalar output[BRIO_MAX_OUTPUTS][BRIO_MAX_WIDTH];
    brio_scalar state[BRIO_MAX_STATES][BRIO_MAX_WIDTH];
} brio_terms;

/* The named arguments of BRIO_EQUATION, after the name and the summary; see equation-abi.h. */
typedef struct brio_equation_declaration {
    brio_equation_needs needs;
    brio_field fields[BRIO_TABLE_LENGTH(BRIO_MAX_FIELDS)];
    brio_coefficient coefficients[BRIO_TABLE_LENGTH(BRIO_MAX_COEFFICIENTS)];
    brio_output outputs[BRIO_TABLE_LENGTH(BRIO_MAX_OUTPUTS)];
    brio_coefficient state[BRIO_TABLE_LENGTH(BRIO_MAX_STATES)];

    /* As in a brio_component. */
    brio_option options[BRIO_TABLE_LENGTH(BRIO_MAX_OPTIONS)];
    brio_status (*create)(brio_context *context, void **self);
    void (*destroy)(void *self);

    /* May be NULL. It changes a copy of this declaration to suit an instance, after `create`: it may set a
     * row's components, or add rows. The loop over points is then not vectorised. */
    void (*resize)(void *self, struct brio_equation_declaration *declaration);
} brio_equation_declaration;

#include <brio/audit-loop.h>
#include <brio/equation-loop.h>

/* Defines the brio_equation `symbol`, for a plugin that builds its own components. */
#define BRIO_EQUATION_TABLE(symbol, function, ...)                                                           \
    static const brio_equation_declaration symbol##_declaration = {                                          \
        .needs.size = sizeof(brio_equation_needs), __VA_ARGS__};                                             \
    BRIO_EQUATION_AT_POINT(symbol##_terms_at, function, symbol##_declaration, brio_store_terms)              \
    BRIO_EQUATION_AT_POINT(symbol##_derive_at, function, symbol##_declaration, brio_store_outputs)           \
    BRIO_BATCH_FUNCTION_IF(brio_is_fixed_equation(&symbol##_declaration), symbol##_terms, symbol##_terms_at) \
    BRIO_BATCH_FUNCTION_IF(!symbol##_declaration.resize && brio_has_strain(symbol##_declaration.outputs),    \
                           symbol##_derive, symbol##_derive_at)                                              \
    static const brio_equation symbol = {.size = sizeof(brio_equation),                                      \
                                         .needs = &symbol##_declaration.needs,                               \
                                         .fields = symbol##_declaration.fields,                              \
                                         .coefficients = symbol##_declaration.coefficients,                  \
                                         .outputs = symbol##_declaration.outputs,                            \
                                         .terms = symbol##_terms,                                            \
                                         .derive = symbol##_derive,                                          \
                                         .state = symbol##_declaration.state}

/* Makes a whole plugin of `void function(const brio_point *, brio_terms *)`:
 *
 *     BRIO_EQUATION(function, "name", "summary", .needs.time_derivatives = 1,
 *                   .fields = {...}, .coefficients = {...}, .outputs = {...}); */
#define BRIO_EQUATION(function, its_name, its_summary, ...)                                                  \
    BRIO_EQUATION_TABLE(brio_the_equation, function, __VA_ARGS__);                                           \
    BRIO_DECLARED_COMPONENT(brio_the_equation, equation, BRIO_KIND_EQUATION, its_name, its_summary);         \
    BRIO_PLUGIN(&brio_the_component)

#endif
