/* The incompressible Navier-Stokes equations,
 *
 *     density (re-st du/dt + re (u . grad) u) = div(stress) + body-force,    div u = 0,
 *
 * with stress = -p I + viscosity (grad u + grad u^T). The natural boundary condition is zero traction. */
#include "flow.h"

static inline void weak_form(const brio_point *at, brio_terms *f)
{
    const brio_scalar(*grad_u)[3] = at->gradient[U];
    const brio_scalar viscosity = at->coefficient[VISCOSITY][0];

    for (int i = 0; i < at->dim; i++) {
        f->value[U][i] = momentum_source(at, at->dim, i, grad_u[i]);
        f->value[P][0] -= grad_u[i][i];

        for (int j = 0; j < at->dim; j++) {
            const brio_scalar shear = grad_u[i][j] + grad_u[j][i];
            const brio_scalar stress = viscosity * shear - (i == j ? at->value[P][0] : 0);
            f->gradient[U][i][j] = stress;
            f->output[STRAIN_RATE][3 * i + j] = shear / 2;
            f->output[STRESS][3 * i + j] = stress;
            f->output[TRACTION][i] += stress * at->normal[j];
            if (i != j)
                f->output[VORTICITY][3 - i - j] += j == (i + 1) % 3 ? -grad_u[i][j] : grad_u[i][j];
        }
    }
}

static inline void stabilised_form(const brio_point *at, brio_terms *f)
{
    brio_scalar laplacian[3];
    for (int i = 0; i < at->dim; i++)
        laplacian[i] = hessian_trace(at, i);
    const brio_tensor added = stabilising_stress(at, at->dim, at->gradient[U], laplacian);

    weak_form(at, f);
    for (int i = 0; i < at->dim; i++)
        for (int j = 0; j < at->dim; j++)
            f->gradient[U][i][j] += added.at[i][j];
}

static const char *const formulas[] = {[SHEAR_RATE] =
                                           "norm(grad(velocity) + transpose(grad(velocity)))/sqrt(2)"};

FLOW_EQUATION(weak_form, stabilised_form, "navier-stokes",
              "density (re-st du/dt + re (u.grad)u) = div(stress) + body-force, div u = 0",
              .needs.formulas = formulas,
              .fields = {[U] = {"velocity", BRIO_VECTOR, BRIO_C0, "The field u"},
                         [P] = {"pressure", BRIO_SCALAR, BRIO_L2, "The field p"}},
              .coefficients = {FLOW_COEFFICIENTS, [BODY_FORCE] = {"body-force", BRIO_VECTOR, "0",
                                                                  "Force per volume"}},
              .outputs = {[STRAIN_RATE] = {"strain_rate", BRIO_MATRIX, BRIO_FLUX, "(grad u + grad u^T) / 2"},
                          [STRESS] = {"stress", BRIO_MATRIX, BRIO_OUTPUT, "-p I + 2 viscosity strain_rate"},
                          [TRACTION] = {"traction", BRIO_VECTOR, BRIO_FACE_OUTPUT, "stress . outward normal"},
                          [VORTICITY] = {"vorticity", 3, BRIO_OUTPUT, "curl u; in the plane, vorticity_z"},
                          SHEAR_RATE_OUTPUT});
