/* What the two forms of the principle of virtual displacements share: the strain of a displacement,
 * and the virtual work of a stress. The mesh is the undeformed body; the plane is plane strain.
 *
 * Growth stretches the body along the axes by the diagonal matrix g, with no stress. The material feels
 * F = (I + grad u) g^-1, and integrals are over the grown volume, det g dv. */
#ifndef SOLID_H
#define SOLID_H

#include "../materials/strain.h"

#include <brio/equation.h>

/* The first rows of both equations' tables. */
enum { U };
enum { DENSITY, BODY_FORCE, GROWTH, GROWTH_STRAIN, SOLID_COEFFICIENT_COUNT };
enum { STRAIN, STRAIN_FLUX, STRESS, DEFORMED, SOLID_OUTPUT_COUNT };

#define SOLID_FIELDS [U] = {"displacement", BRIO_VECTOR, BRIO_C0, "The field u = R - r"}

#define SOLID_COEFFICIENTS                                                                                   \
    [DENSITY] = {"density", BRIO_SCALAR, "0", "Mass per unstressed volume"},                                 \
    [BODY_FORCE] = {"body-force", BRIO_VECTOR, "0", "Force per unstressed volume"},                          \
    [GROWTH] = {"growth", BRIO_SCALAR, "1", "Unstressed volume over the mesh's; in plane strain, area"},     \
    [GROWTH_STRAIN] = {"growth-strain", BRIO_VECTOR, "growth^(1/frame_dim) - 1",                             \
                       "Or the fraction by which each axis grows"}

#define SOLID_OUTPUTS                                                                                        \
    [STRAIN] = {"strain", BRIO_MATRIX_3X3, BRIO_STRAIN, "Green's strain (G - g) / 2"},                       \
    [STRAIN_FLUX] = {"strain_flux", BRIO_MATRIX, BRIO_FLUX, "The same, for error estimators"},               \
    [STRESS] = {"stress", BRIO_MATRIX_3X3, BRIO_OUTPUT, "Cauchy's stress"},                                  \
    [DEFORMED] = {"deformed", BRIO_VECTOR, BRIO_DEFORMED, "The deformed position R"}

/* H = F - I, with g = I + diag(e) */
BRIO_INLINE brio_tensor displacement_gradient(const brio_point *at)
{
    const brio_scalar *e = at->coefficient[GROWTH_STRAIN];
    brio_tensor h;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            h.at[i][j] = i < at->dim && j < at->dim
                             ? (at->gradient[U][i][j] + (i == j ? -e[j] : 0)) * (1 / (1 + e[j]))
                             : 0;
    return h;
}

/* det g */
BRIO_INLINE brio_scalar grown_volume(const brio_point *at)
{
    brio_scalar volume = 1 + at->coefficient[GROWTH_STRAIN][0];
    for (int k = 1; k < at->dim; k++)
        volume *= 1 + at->coefficient[GROWTH_STRAIN][k];
    return volume;
}

/* (H + H^T + H^T H) / 2, in which a tiny strain keeps its digits. */
BRIO_INLINE brio_tensor green_strain(const brio_point *at)
{
    const brio_tensor h = displacement_gradient(at);
    const brio_tensor h_transposed = transpose(&h);
    brio_tensor strain = product(&h_transposed, &h);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            strain.at[i][j] = (h.at[i][j] + h.at[j][i] + strain.at[i][j]) / 2;
    return strain;
}

/* sigma^ij delta gamma_ij + (density R_tt - body-force) . delta R. The first term is
 * F sigma g^-1 : grad delta R.
 *
 * The strain cannot tell a body from its mirror image, so a solid that is inside out could solve the
 * equations. It is given no stress at all, which fails the step. */
BRIO_INLINE void virtual_work(const brio_point *at, const brio_tensor *sigma, brio_terms *f)
{
    const brio_tensor h = displacement_gradient(at);
    const brio_tensor deformation = identity_plus(1, &h);
    const brio_tensor nominal = product(&deformation, sigma);
    const double upright = one_if(brio_real(brio_determinant(&deformation)) > 0);
    const brio_scalar volume = grown_volume(at);

    for (int i = 0; i < at->dim; i++) {
        f->value[U][i] =
            volume * (at->coefficient[DENSITY][0] * at->acceleration[U][i] - at->coefficient[BODY_FORCE][i]);
        for (int j = 0; j < at->dim; j++)
            f->gradient[U][i][j] =
                upright * volume * (1 / (1 + at->coefficient[GROWTH_STRAIN][j])) * nominal.at[i][j];
    }
}

/* The outputs. Cauchy's stress is F sigma F^T / det F. */
BRIO_INLINE void describe_solid(const brio_point *at, const brio_tensor *sigma, brio_terms *f)
{
    const brio_tensor strain = green_strain(at);
    const brio_tensor h = displacement_gradient(at);
    const brio_tensor deformation = identity_plus(1, &h);
    const brio_tensor nominal = product(&deformation, sigma);
    const brio_scalar compression = 1 / brio_determinant(&deformation);

    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++) {
            f->output[STRAIN][3 * i + j] = strain.at[i][j];
            f->output[STRAIN_FLUX][3 * i + j] = strain.at[i][j];
            f->output[STRESS][3 * i + j] = compression * brio_dot(3, nominal.at[i], deformation.at[j]);
        }
    }
    for (int i = 0; i < at->dim; i++)
        f->output[DEFORMED][i] = at->position[i] + at->value[U][i];
}

#endif
