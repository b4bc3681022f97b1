/* An isotropic solid with small displacements,
 *
 *     density d2u/dt2 = div(stress) + body-force,
 *     stress = 2 mu e + lambda trace(e) I,    e = strain - thermal-strain I,
 *
 * with strain = (grad u + grad u^T) / 2. In the directions that the mesh lacks, the strain is zero; or with
 * plane-stress, the stress is. */
#include "../materials/strain.h"

#include <brio/equation.h>

enum { U };
enum { YOUNG, POISSON, PLANE_STRESS, THERMAL_STRAIN, DENSITY, BODY_FORCE };
enum { STRAIN, STRAIN_FLUX, STRESS, VON_MISES, TRACTION, DEFORMED };

/* sqrt(3/2 s : s), where s is the stress less its mean. */
BRIO_INLINE brio_scalar von_mises(const brio_tensor *stress)
{
    brio_scalar sum = 0;
    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3;
        const brio_scalar difference = stress->at[i][i] - stress->at[j][j];
        sum += difference * difference / 2 + 3 * stress->at[i][j] * stress->at[i][j];
    }
    return brio_sqrt(sum);
}

/* With m directions free of stress, each has e = -(lambda' / (2 mu)) s, where s is the sum of e_kk over the
 * others, and lambda trace(e) = lambda' s, with lambda' = 2 mu nu / (1 - (2 - m) nu). */
static inline void weak_form(const brio_point *at, brio_terms *f)
{
    const brio_scalar young = at->coefficient[YOUNG][0];
    const brio_scalar nu = at->coefficient[POISSON][0];
    const brio_scalar thermal = at->coefficient[THERMAL_STRAIN][0];
    const double is_free = brio_real(at->coefficient[PLANE_STRESS][0]) > 0.5;
    const double free_count = is_free * (3 - at->dim);
    const double valid = one_if(brio_real(young) > 0) * one_if(brio_real(nu) > -1) *
                         one_if(brio_real(nu) <= 0.5) * one_if(free_count >= is_free);
    const brio_scalar two_mu = valid * young / (1 + nu);

    brio_scalar swelling = -(3 - free_count) * thermal;
    for (int k = 0; k < at->dim; k++)
        swelling += at->gradient[U][k][k];
    swelling *= nu / (1 - (2 - free_count) * nu);

    brio_tensor stress;
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++) {
            const brio_scalar across = i == j ? is_free * (thermal - swelling) : 0;
            const brio_scalar strain =
                i < at->dim && j < at->dim ? (at->gradient[U][i][j] + at->gradient[U][j][i]) / 2 : across;
            stress.at[i][j] = two_mu * (strain - (i == j ? thermal - swelling : 0));
            f->output[STRAIN][3 * i + j] = strain;
            f->output[STRAIN_FLUX][3 * i + j] = strain;
            f->output[STRESS][3 * i + j] = stress.at[i][j];
        }
    }
    for (int i = 0; i < at->dim; i++) {
        f->value[U][i] =
            at->coefficient[DENSITY][0] * at->acceleration[U][i] - at->coefficient[BODY_FORCE][i];
        for (int j = 0; j < at->dim; j++)
            f->gradient[U][i][j] = stress.at[i][j];
        f->output[TRACTION][i] = brio_dot(at->dim, stress.at[i], at->normal);
        f->output[DEFORMED][i] = at->position[i] + at->value[U][i];
    }
    f->output[VON_MISES][0] = von_mises(&stress);
}

BRIO_EQUATION(
    weak_form, "linear-elasticity", "An isotropic solid with small displacements",
    .needs.time_derivatives = 2, .fields = {[U] = {"displacement", BRIO_VECTOR, BRIO_C0, "The field u"}},
    .coefficients = {[YOUNG] = {"young", BRIO_SCALAR, "1", "Young's modulus, above 0"},
                     [POISSON] = {"poisson", BRIO_SCALAR, NULL, "Poisson's ratio, above -1 and below 1/2"},
                     [PLANE_STRESS] = {"plane-stress", BRIO_SCALAR, "no",
                                       "Whether a plane or a line is a thin plate or bar; else plane strain"},
                     [THERMAL_STRAIN] = {"thermal-strain", BRIO_SCALAR, "0",
                                         "The strain of free expansion, such as alpha*(T - T0)"},
                     [DENSITY] = {"density", BRIO_SCALAR, "0", "Mass per volume"},
                     [BODY_FORCE] = {"body-force", BRIO_VECTOR, "0", "Force per volume"}},
    .outputs = {
        [STRAIN] = {"strain", BRIO_MATRIX_3X3, BRIO_OUTPUT, "The whole strain, with the thermal part"},
        [STRAIN_FLUX] = {"strain_flux", BRIO_MATRIX, BRIO_FLUX, "The same, for error estimators"},
        [STRESS] = {"stress", BRIO_MATRIX_3X3, BRIO_OUTPUT, "The stress"},
        [VON_MISES] = {"von_mises", BRIO_SCALAR, BRIO_OUTPUT, "The equivalent tensile stress"},
        [TRACTION] = {"traction", BRIO_VECTOR, BRIO_FACE_OUTPUT, "stress . outward normal"},
        [DEFORMED] = {"deformed", BRIO_VECTOR, BRIO_DEFORMED, "The position plus u"}});
