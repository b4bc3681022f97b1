/* What the two forms of a solid with small displacements share,
 *
 *     density d2u/dt2 = div(stress) + body-force.
 *
 * The material is given strain - thermal-strain I, where strain = (grad u + grad u^T) / 2. In each direction
 * that the mesh lacks, the strain is normal-strain. */
#ifndef SMALL_STRAIN_H
#define SMALL_STRAIN_H

#include "../materials/strain.h"

#include <brio/equation.h>

enum { U };
enum { DENSITY, BODY_FORCE, THERMAL_STRAIN, NORMAL_STRAIN };
enum { MECHANICAL_STRAIN, STRAIN, STRAIN_FLUX, STRESS, VON_MISES, TRACTION, DEFORMED };

#define SMALL_STRAIN_FIELDS [U] = {"displacement", BRIO_VECTOR, BRIO_C0, "The field u"}

#define SMALL_STRAIN_TABLES                                                                                  \
    .needs.time_derivatives = 2, .needs.implies = "small-strain",                                            \
    .coefficients = {[DENSITY] = {"density", BRIO_SCALAR, "0", "Mass per volume"},                           \
                     [BODY_FORCE] = {"body-force", BRIO_VECTOR, "0", "Force per volume"},                    \
                     [THERMAL_STRAIN] = {"thermal-strain", BRIO_SCALAR, "0",                                 \
                                         "The strain of free expansion, such as alpha*(T - T0)"},            \
                     [NORMAL_STRAIN] = {"normal-strain", BRIO_SCALAR, "0",                                   \
                                        "The strain in each direction that the mesh lacks"}},                \
    .outputs = {                                                                                             \
        [MECHANICAL_STRAIN] = {"mechanical_strain", BRIO_MATRIX_3X3, BRIO_STRAIN,                            \
                               "What the material is given"},                                                \
        [STRAIN] = {"strain", BRIO_MATRIX_3X3, BRIO_OUTPUT, "The whole strain, with the thermal part"},      \
        [STRAIN_FLUX] = {"strain_flux", BRIO_MATRIX, BRIO_FLUX, "The same, for error estimators"},           \
        [STRESS] = {"stress", BRIO_MATRIX_3X3, BRIO_OUTPUT, "The stress"},                                   \
        [VON_MISES] = {"von_mises", BRIO_SCALAR, BRIO_OUTPUT, "The equivalent tensile stress"},              \
        [TRACTION] = {"traction", BRIO_VECTOR, BRIO_FACE_OUTPUT, "stress . outward normal"},                 \
        [DEFORMED] = {"deformed", BRIO_VECTOR, BRIO_DEFORMED, "The position plus u"}}

BRIO_INLINE brio_tensor linear_strain(const brio_point *at)
{
    brio_tensor strain = brio_tensor_symmetric(brio_tensor_from_rows(at->dim, at->gradient[U]));
    for (int k = at->dim; k < 3; k++)
        strain.at[k][k] = at->coefficient[NORMAL_STRAIN][0];
    return strain;
}

BRIO_INLINE brio_tensor mechanical_strain(const brio_point *at)
{
    return brio_tensor_shift(linear_strain(at), -at->coefficient[THERMAL_STRAIN][0]);
}

/* The terms of the displacement, and the outputs. */
BRIO_INLINE void balance(const brio_point *at, brio_tensor stress, brio_terms *f)
{
    brio_tensor_to_rows(stress, f->gradient[U]);
    for (int i = 0; i < at->dim; i++) {
        f->value[U][i] =
            at->coefficient[DENSITY][0] * at->acceleration[U][i] - at->coefficient[BODY_FORCE][i];
        f->output[TRACTION][i] = brio_dot(at->dim, stress.at[i], at->normal);
        f->output[DEFORMED][i] = at->position[i] + at->value[U][i];
    }
    brio_tensor_to_entries(mechanical_strain(at), f->output[MECHANICAL_STRAIN]);
    brio_tensor_to_entries(linear_strain(at), f->output[STRAIN]);
    brio_tensor_to_entries(linear_strain(at), f->output[STRAIN_FLUX]);
    brio_tensor_to_entries(stress, f->output[STRESS]);
    f->output[VON_MISES][0] = sqrt(1.5) * brio_tensor_norm(brio_tensor_deviator(stress));
}

#endif
