/* A material: the second Piola-Kirchhoff stress from Green's strain (G - g) / 2, both 3 x 3 in the
 * Cartesian axes of the undeformed body. In the plane the strain's third row and column are zero.
 *
 * Write one function over brio_scalar and register it with BRIO_MATERIAL, or with BRIO_FULL_MATERIAL if it
 * has a state or options, or with BRIO_TANGENT_MATERIAL. It runs on several threads at once, so it writes
 * only to its result. */
#ifndef BRIO_MATERIAL_H
#define BRIO_MATERIAL_H

#include <brio/declaration.h>
#include <brio/material-abi.h>

/* Define it before including this header, to raise it. declaration.h has three more limits. */
#ifndef BRIO_MAX_MATERIAL_COEFFICIENTS
enum { BRIO_MAX_MATERIAL_COEFFICIENTS = 16 };
#endif

_Static_assert(BRIO_MAX_MATERIAL_COEFFICIENTS >= 16, "a limit can only be raised");

typedef struct brio_material_point {
    int dim; /* of space */
    brio_tensor strain;
    brio_scalar coefficient[BRIO_MAX_MATERIAL_COEFFICIENTS][BRIO_MAX_WIDTH];

    /* These three only if it has a state. */
    brio_scalar state[BRIO_MAX_STATES][BRIO_MAX_WIDTH]; /* as it was kept */
    brio_scalar time;
    brio_scalar step; /* the time since then: 0 at the start and in a steady solve */

    const void *self; /* what `create` has made, to be read only */
} brio_material_point;

/* What the function of BRIO_FULL_MATERIAL gives. */
typedef struct brio_material_response {
    brio_tensor stress;
    brio_scalar state[BRIO_MAX_STATES][BRIO_MAX_WIDTH]; /* the new one, which starts as the old */
    double tangent[3][3][3][3]; /* if it gives one: [i][j][k][l] is d stress_ij / d strain_kl */
} brio_material_response;

/* The named arguments of BRIO_FULL_MATERIAL, after the name and the summary; see material-abi.h. */
typedef struct brio_material_declaration {
    brio_coefficient coefficients[BRIO_TABLE_LENGTH(BRIO_MAX_MATERIAL_COEFFICIENTS)];
    brio_coefficient state[BRIO_TABLE_LENGTH(BRIO_MAX_STATES)];

    /* As for an equation. */
    brio_option options[BRIO_TABLE_LENGTH(BRIO_MAX_OPTIONS)];
    brio_status (*create)(brio_context *context, void **self);
    void (*destroy)(void *self);
    void (*resize)(void *self, struct brio_material_declaration *declaration);

    /* It branches or calls other code, so that vectorised copies would only make it slow to compile. */
    bool is_serial;
    bool gives_tangent; /* the macro sets it */
} brio_material_declaration;

#include <brio/material-loop.h>

/* Makes a whole plugin of `void function(const brio_material_point *, brio_material_response *)`, which sets
 * all nine entries of the stress:
 *
 *     BRIO_FULL_MATERIAL(function, "name", "summary", .coefficients = {...}, .state = {...}); */
#define BRIO_FULL_MATERIAL(...) BRIO_ANY_MATERIAL(false, __VA_ARGS__)

/* The same for a function that fills in the tangent. Its stress need carry no derivative by the strain, and
 * it is called once a point for a Jacobian. */
#define BRIO_TANGENT_MATERIAL(...) BRIO_ANY_MATERIAL(true, __VA_ARGS__)

/* Makes a whole plugin of `void function(const brio_material_point *, brio_tensor *stress)`, which
 * sets all nine entries. The last arguments are the rows of its table of coefficients. */
#define BRIO_MATERIAL(function, its_name, its_summary, ...)                                                  \
    BRIO_INLINE void brio_the_response(const brio_material_point *brio_at, brio_material_response *brio_out) \
    {                                                                                                        \
        function(brio_at, &brio_out->stress);                                                                \
    }                                                                                                        \
    BRIO_FULL_MATERIAL(brio_the_response, its_name, its_summary, .coefficients = {__VA_ARGS__})

#endif
