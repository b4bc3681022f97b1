/* A material: the second Piola-Kirchhoff stress from Green's strain (G - g) / 2, both 3 x 3 in the
 * Cartesian axes of the undeformed body. In the plane the strain's third row and column are zero.
 *
 * Write one function over brio_scalar and register it with BRIO_MATERIAL. It runs on several threads
 * at once, so it keeps no state. */
#ifndef BRIO_MATERIAL_H
#define BRIO_MATERIAL_H

#include <brio/batch-loop.h>
#include <brio/material-abi.h>

enum { BRIO_MAX_MATERIAL_COEFFICIENTS = 16 };

typedef struct brio_material_point {
    int dim; /* of space */
    brio_tensor strain;
    brio_scalar coefficient[BRIO_MAX_MATERIAL_COEFFICIENTS][BRIO_MAX_COMPONENTS];
} brio_material_point;

#define BRIO_LOAD_MATERIAL_COEFFICIENT(i)                                                                    \
    brio_load_entries(batch, dim, point, BRIO_MAX_COMPONENTS *((i) + 1), declared[i].components,             \
                      at->coefficient[i])

BRIO_INLINE void brio_load_material_point(const brio_coefficient *declared, const brio_batch *batch, int dim,
                                          int point, brio_material_point *at)
{
    BRIO_EACH (i, 9)
        at->strain.at[i / 3][i % 3] = brio_batch_load(batch, i, point);
    BRIO_EIGHT_ROWS(declared, 0, BRIO_LOAD_MATERIAL_COEFFICIENT);
    BRIO_EIGHT_ROWS(declared, 8, BRIO_LOAD_MATERIAL_COEFFICIENT);
    at->dim = dim;
}

/* Makes a whole plugin of `void function(const brio_material_point *, brio_tensor *stress)`, which
 * sets all nine entries. The last arguments are the rows of its table of coefficients. */
#define BRIO_MATERIAL(function, its_name, its_summary, ...)                                                  \
    static const brio_coefficient brio_the_coefficients[BRIO_MAX_MATERIAL_COEFFICIENTS + 1] = {__VA_ARGS__}; \
    BRIO_INLINE void brio_the_stress_at(const brio_batch *batch, int dim, int point)                         \
    {                                                                                                        \
        brio_material_point at;                                                                              \
        brio_tensor stress;                                                                                  \
        brio_load_material_point(brio_the_coefficients, batch, dim, point, &at);                             \
        function(&at, &stress);                                                                              \
        BRIO_EACH (i, 9)                                                                                     \
            brio_batch_store(batch, i, point, stress.at[i / 3][i % 3]);                                      \
    }                                                                                                        \
    BRIO_BATCH_FUNCTION(brio_the_stress, brio_the_stress_at)                                                 \
    static const brio_material brio_the_material = {                                                         \
        .size = sizeof(brio_material), .coefficients = brio_the_coefficients, .stress = brio_the_stress};    \
    static const brio_component brio_the_component = {.size = sizeof(brio_component),                        \
                                                      .kind = BRIO_KIND_MATERIAL,                            \
                                                      .name = (its_name),                                    \
                                                      .summary = (its_summary),                              \
                                                      .functions = &brio_the_material};                      \
    BRIO_PLUGIN(&brio_the_component)

#endif
