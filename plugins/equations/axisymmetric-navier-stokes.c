/* The incompressible Navier-Stokes equations for a flow that is the same at every angle theta,
 *
 *     density (re-st du/dt + re (u . grad) u) = div(stress) + body-force,    div u = 0,
 *
 * with stress = -p I + viscosity (grad u + grad u^T). The mesh's x is the radius r, and its y is z. Vectors
 * and tensors have radial, axial and swirl components, in that order. The weak form is weighted by r. */
#include "flow.h"

enum { R, Z, THETA };

/* A velocity component over r. On the axis, to rounding, it vanishes and the limit is its slope. */
static inline brio_scalar over_r(const brio_point *at, int component)
{
    const brio_scalar r = at->position[R];
    const double on_axis = fabs(brio_real(r)) <= 1e-13 * fabs(brio_real(at->position[Z])) ? 1 : 0;
    return (1 - on_axis) * at->value[U][component] / (r + on_axis) + on_axis * at->gradient[U][component][R];
}

/* A three-dimensional frame has the last column of grad u by itself. */
BRIO_INLINE brio_tensor velocity_gradient(const brio_point *at)
{
    const bool is_plane = at->dim < 3;
    const brio_scalar(*slope)[3] = at->gradient[U];
    return (brio_tensor){
        {{slope[R][R], slope[R][Z], is_plane ? -over_r(at, THETA) : slope[R][THETA]},
         {slope[Z][R], slope[Z][Z], is_plane ? 0 : slope[Z][THETA]},
         {slope[THETA][R], slope[THETA][Z], is_plane ? over_r(at, R) : slope[THETA][THETA]}}};
}

/* Adds r stress : grad v. The test function's gradient has a last column like that of grad u. */
BRIO_INLINE void test_stress(const brio_point *at, const brio_tensor *stress, brio_terms *f)
{
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < at->dim; j++)
            f->gradient[U][i][j] += at->radial_weight * stress->at[i][j];
    if (at->dim < 3) {
        f->value[U][R] += stress->at[THETA][THETA];
        f->value[U][THETA] -= stress->at[R][THETA];
    }
}

static inline void weak_form(const brio_point *at, brio_terms *f)
{
    const brio_scalar r = at->radial_weight;
    const brio_tensor gradient = velocity_gradient(at);
    const brio_scalar(*grad_u)[3] = gradient.at;
    brio_tensor stress;

    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++) {
            const brio_scalar shear = grad_u[i][j] + grad_u[j][i];
            stress.at[i][j] = at->coefficient[VISCOSITY][0] * shear - (i == j ? at->value[P][0] : 0);
            f->output[STRAIN_RATE][3 * i + j] = shear / 2;
            f->output[STRESS][3 * i + j] = stress.at[i][j];
        }
        f->value[U][i] = r * momentum_source(at, 3, i, grad_u[i]);
        f->value[P][0] -= r * grad_u[i][i];
        f->output[TRACTION][i] = brio_dot(at->dim, stress.at[i], at->normal);
    }
    test_stress(at, &stress, f);

    f->output[VORTICITY][R] = grad_u[Z][THETA] - grad_u[THETA][Z];
    f->output[VORTICITY][Z] = grad_u[THETA][R] - grad_u[R][THETA];
    f->output[VORTICITY][THETA] = grad_u[R][Z] - grad_u[Z][R];
}

/* In the plane the Laplacian lacks (du/dr - u / r) / r, in which u has no axial part. No quadrature point is
 * on the axis. */
static inline void stabilised_form(const brio_point *at, brio_terms *f)
{
    const brio_tensor gradient = velocity_gradient(at);
    brio_scalar laplacian[3];
    for (int i = 0; i < 3; i++) {
        laplacian[i] = hessian_trace(at, i);
        if (at->dim < 3)
            laplacian[i] += (gradient.at[i][R] - (i == Z ? 0 : over_r(at, i))) / at->position[R];
    }
    const brio_tensor added = stabilising_stress(at, 3, gradient.at, laplacian);

    weak_form(at, f);
    test_stress(at, &added, f);
}

#define OVER_R(u) "if(abs(x) <= 1e-13*abs(y), dx(" u "), " u "/x)"

/* dz is the derivative round the axis, which only an azimuthal mode has. */
static const char *const formulas[] = {
    [SHEAR_RATE] = "sqrt(2*dx(velocity_x)^2 + 2*dy(velocity_y)^2 + (dy(velocity_x) + dx(velocity_y))^2"
                   " + (dy(velocity_z) + dz(velocity_y))^2"
                   " + 2*(dz(velocity_z) + " OVER_R(
                       "velocity_x") ")^2"
                                     " + (dx(velocity_z) + dz(velocity_x) - " OVER_R("velocity_z") ")^2)"};

FLOW_EQUATION(weak_form, stabilised_form, "axisymmetric-navier-stokes",
              "navier-stokes in (r, z) = (x, y), with swirl", .needs.dim = 2, .needs.is_about_axis = true,
              .needs.implies = "axisymmetric", .needs.formulas = formulas,
              .fields = {[U] = {"velocity", 3, BRIO_C0, "The field u: radial, axial, swirl"},
                         [P] = {"pressure", BRIO_SCALAR, BRIO_L2, "The field p"}},
              .coefficients = {FLOW_COEFFICIENTS, [BODY_FORCE] = {"body-force", 3, "0",
                                                                  "Force per volume: radial, axial, swirl"}},
              .outputs = {
                  [STRAIN_RATE] = {"strain_rate", BRIO_MATRIX_3X3, BRIO_FLUX, "(grad u + grad u^T) / 2"},
                  [STRESS] = {"stress", BRIO_MATRIX_3X3, BRIO_OUTPUT, "-p I + 2 viscosity strain_rate"},
                  [TRACTION] = {"traction", 3, BRIO_FACE_OUTPUT, "stress . outward normal"},
                  [VORTICITY] = {"vorticity", 3, BRIO_OUTPUT, "curl u: radial, axial, swirl"},
                  SHEAR_RATE_OUTPUT});
