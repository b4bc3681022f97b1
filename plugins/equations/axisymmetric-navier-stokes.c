/* The incompressible Navier-Stokes equations for a flow that is the same at every angle theta,
 *
 *     re-st du/dt + re (u . grad) u = div(stress) + body-force,    div u = 0,
 *
 * with stress = -p I + grad u + grad u^T. The mesh's x is the radius r, and its y is z. Vectors and
 * tensors have radial, axial and swirl components, in that order. The weak form is weighted by r. */
#include <brio/equation.h>

enum { U, P };
enum { RE, RE_ST, BODY_FORCE };
enum { STRAIN_RATE, STRESS, TRACTION, VORTICITY };
enum { R, Z, THETA };

/* A velocity component over r. On the axis, to rounding, it vanishes and the limit is its slope. */
static inline brio_scalar over_r(const brio_point *at, int component)
{
    const brio_scalar r = at->position[R];
    const double on_axis = fabs(brio_real(r)) <= 1e-13 * fabs(brio_real(at->position[Z])) ? 1 : 0;
    return (1 - on_axis) * at->value[U][component] / (r + on_axis) + on_axis * at->gradient[U][component][R];
}

/* A three-dimensional frame has the last column of grad u by itself. */
static inline void weak_form(const brio_point *at, brio_terms *f)
{
    const bool is_plane = at->dim < 3;
    const brio_scalar r = at->radial_weight;
    const brio_scalar(*slope)[3] = at->gradient[U];
    const brio_scalar grad_u[3][3] = {
        {slope[R][R], slope[R][Z], is_plane ? -over_r(at, THETA) : slope[R][THETA]},
        {slope[Z][R], slope[Z][Z], is_plane ? 0 : slope[Z][THETA]},
        {slope[THETA][R], slope[THETA][Z], is_plane ? over_r(at, R) : slope[THETA][THETA]}};
    brio_scalar stress[3][3];

    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++) {
            const brio_scalar strain_rate = (grad_u[i][j] + grad_u[j][i]) / 2;
            stress[i][j] = 2 * strain_rate - (i == j ? at->value[P][0] : 0);
            f->output[STRAIN_RATE][3 * i + j] = strain_rate;
            f->output[STRESS][3 * i + j] = stress[i][j];
        }
        f->value[U][i] = r * (at->coefficient[RE_ST][0] * at->rate[U][i] +
                              at->coefficient[RE][0] * brio_dot(3, at->value[U], grad_u[i]) -
                              at->coefficient[BODY_FORCE][i]);
        for (int j = 0; j < at->dim; j++)
            f->gradient[U][i][j] = r * stress[i][j];
        f->value[P][0] -= r * grad_u[i][i];
        f->output[TRACTION][i] = brio_dot(at->dim, stress[i], at->normal);
    }

    /* The test function's gradient has a last column like that of grad u. */
    if (is_plane) {
        f->value[U][R] += stress[THETA][THETA];
        f->value[U][THETA] -= stress[R][THETA];
    }

    f->output[VORTICITY][R] = grad_u[Z][THETA] - grad_u[THETA][Z];
    f->output[VORTICITY][Z] = grad_u[THETA][R] - grad_u[R][THETA];
    f->output[VORTICITY][THETA] = grad_u[R][Z] - grad_u[Z][R];
}

BRIO_EQUATION(
    weak_form, "axisymmetric-navier-stokes", "navier-stokes in (r, z) = (x, y), with swirl", .needs.dim = 2,
    .needs.is_about_axis = true, .needs.implies = "axisymmetric", .needs.time_derivatives = 1,
    .fields = {[U] = {"velocity", 3, BRIO_C0, "The field u: radial, axial, swirl"},
               [P] = {"pressure", BRIO_SCALAR, BRIO_L2, "The field p"}},
    .coefficients = {[RE] = {"re", BRIO_SCALAR, "0", "Reynolds number"},
                     [RE_ST] = {"re-st", BRIO_SCALAR, "re", "Reynolds times Strouhal number"},
                     [BODY_FORCE] = {"body-force", 3, "0", "Force per volume: radial, axial, swirl"}},
    .outputs = {[STRAIN_RATE] = {"strain_rate", BRIO_MATRIX_3X3, BRIO_FLUX, "(grad u + grad u^T) / 2"},
                [STRESS] = {"stress", BRIO_MATRIX_3X3, BRIO_OUTPUT, "-p I + grad u + grad u^T"},
                [TRACTION] = {"traction", 3, BRIO_FACE_OUTPUT, "stress . outward normal"},
                [VORTICITY] = {"vorticity", 3, BRIO_OUTPUT, "curl u: radial, axial, swirl"}});
