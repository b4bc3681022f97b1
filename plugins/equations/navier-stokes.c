/* The incompressible Navier-Stokes equations,
 *
 *     re-st du/dt + re (u . grad) u = div(stress) + body-force,    div u = 0,
 *
 * with stress = -p I + grad u + grad u^T. The natural boundary condition is zero traction. */
#include <brio/equation.h>

enum { U, P };
enum { RE, RE_ST, BODY_FORCE };
enum { STRAIN_RATE, STRESS, TRACTION, VORTICITY };

static inline void weak_form(const brio_point *at, brio_terms *f)
{
    const brio_scalar(*grad_u)[3] = at->gradient[U];

    for (int i = 0; i < at->dim; i++) {
        f->value[U][i] = at->coefficient[RE_ST][0] * at->rate[U][i] +
                         at->coefficient[RE][0] * brio_dot(at->dim, at->value[U], grad_u[i]) -
                         at->coefficient[BODY_FORCE][i];
        f->value[P][0] -= grad_u[i][i];

        for (int j = 0; j < at->dim; j++) {
            const brio_scalar strain_rate = (grad_u[i][j] + grad_u[j][i]) / 2;
            const brio_scalar stress = 2 * strain_rate - (i == j ? at->value[P][0] : 0);
            f->gradient[U][i][j] = stress;
            f->output[STRAIN_RATE][3 * i + j] = strain_rate;
            f->output[STRESS][3 * i + j] = stress;
            f->output[TRACTION][i] += stress * at->normal[j];
            if (i != j)
                f->output[VORTICITY][3 - i - j] += j == (i + 1) % 3 ? -grad_u[i][j] : grad_u[i][j];
        }
    }
}

BRIO_EQUATION(weak_form, "navier-stokes",
              "re-st du/dt + re (u.grad)u = -grad p + div(grad u + grad u^T) + body-force, div u = 0",
              .needs.time_derivatives = 1,
              .fields = {[U] = {"velocity", BRIO_VECTOR, BRIO_C0, "The field u"},
                         [P] = {"pressure", BRIO_SCALAR, BRIO_L2, "The field p"}},
              .coefficients = {[RE] = {"re", BRIO_SCALAR, "0", "Reynolds number"},
                               [RE_ST] = {"re-st", BRIO_SCALAR, "re", "Reynolds times Strouhal number"},
                               [BODY_FORCE] = {"body-force", BRIO_VECTOR, "0", "Force per volume"}},
              .outputs = {[STRAIN_RATE] = {"strain_rate", BRIO_MATRIX, BRIO_FLUX, "(grad u + grad u^T) / 2"},
                          [STRESS] = {"stress", BRIO_MATRIX, BRIO_OUTPUT, "-p I + grad u + grad u^T"},
                          [TRACTION] = {"traction", BRIO_VECTOR, BRIO_FACE_OUTPUT, "stress . outward normal"},
                          [VORTICITY] = {"vorticity", 3, BRIO_OUTPUT, "curl u; in the plane, vorticity_z"}});
