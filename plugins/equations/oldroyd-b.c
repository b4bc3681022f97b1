/* The flow of an Oldroyd-B fluid. With L = grad u and D = (L + L^T) / 2,
 *
 *     density (du/dt + L u) = div(-p I + 2 solvent D + tau) + body-force,    div u = 0,
 *     tau + relaxation (dtau/dt + u . grad tau - L tau - tau L^T) = 2 polymer D. */
#include <brio/equation.h>

enum { U, P, TAU };
enum { SOLVENT, POLYMER, RELAXATION, DENSITY, BODY_FORCE, STABILISE };
enum { STRAIN_RATE, STRESS, TRACTION };

/* SUPG tests the stress's equation with s stream . grad psi too, where the stream is the velocity that the
 * mesh feels, and s = ((2 |stream| / h)^2 + relaxation^-2)^(-1/2). This stores s stream. */
BRIO_INLINE void find_upwinding(const brio_point *at, brio_scalar upwinding[3])
{
    const brio_scalar h = at->cell_size;
    for (int k = 0; k < at->dim; k++)
        upwinding[k] = at->coefficient[RELAXATION][0] * (at->value[U][k] - at->mesh_velocity[k]);
    const brio_scalar share = h / brio_sqrt(4 * brio_dot(at->dim, upwinding, upwinding) + h * h);
    for (int k = 0; k < at->dim; k++)
        upwinding[k] *= at->coefficient[STABILISE][0] * share;
}

static inline void weak_form(const brio_point *at, brio_terms *f)
{
    const brio_scalar(*l)[3] = at->gradient[U];
    const brio_scalar *tau = at->value[TAU];
    brio_scalar upwinding[3];
    find_upwinding(at, upwinding);
    for (int i = 0; i < at->dim; i++) {
        const brio_scalar acceleration = at->rate[U][i] + brio_dot(at->dim, l[i], at->value[U]);
        f->value[U][i] = at->coefficient[DENSITY][0] * acceleration - at->coefficient[BODY_FORCE][i];
        f->value[P][0] -= l[i][i];
        for (int j = 0; j < at->dim; j++) {
            const int c = 3 * i + j;
            const brio_scalar shear = l[i][j] + l[j][i];
            const brio_scalar stress =
                at->coefficient[SOLVENT][0] * shear + tau[c] - (i == j ? at->value[P][0] : 0);
            f->gradient[U][i][j] = stress;
            f->output[STRESS][c] = stress;
            f->output[STRAIN_RATE][c] = shear / 2;
            f->output[TRACTION][i] += stress * at->normal[j];

            brio_scalar convected = at->rate[TAU][c] + brio_dot(at->dim, at->value[U], at->gradient[TAU][c]);
            for (int k = 0; k < at->dim; k++)
                convected -= l[i][k] * tau[3 * k + j] + tau[3 * i + k] * l[j][k];
            f->value[TAU][c] =
                tau[c] + at->coefficient[RELAXATION][0] * convected - at->coefficient[POLYMER][0] * shear;
            for (int k = 0; k < at->dim; k++)
                f->gradient[TAU][c][k] = f->value[TAU][c] * upwinding[k];
        }
    }
}

BRIO_EQUATION(weak_form, "oldroyd-b", "The flow of a dilute polymer solution", .needs.time_derivatives = 1,
              .needs.cell_size = true,
              .fields = {[U] = {"velocity", BRIO_VECTOR, BRIO_C0, "The field u"},
                         [P] = {"pressure", BRIO_SCALAR, BRIO_L2, "The field p"},
                         [TAU] = {"polymer-stress", BRIO_MATRIX, BRIO_C0, "The symmetric tensor field tau"}},
              .coefficients = {[SOLVENT] = {"solvent", BRIO_SCALAR, NULL, "The solvent's viscosity"},
                               [POLYMER] = {"polymer", BRIO_SCALAR, NULL, "The polymer's viscosity"},
                               [RELAXATION] = {"relaxation", BRIO_SCALAR, NULL, "The relaxation time"},
                               [DENSITY] = {"density", BRIO_SCALAR, "0", "Mass per volume"},
                               [BODY_FORCE] = {"body-force", BRIO_VECTOR, "0", "Force per volume"},
                               [STABILISE] = {"stabilise", BRIO_SCALAR, "no",
                                              "Whether to stabilise tau along streamlines"}},
              .outputs = {
                  [STRAIN_RATE] = {"strain_rate", BRIO_MATRIX, BRIO_FLUX, "The rate of strain D"},
                  [STRESS] = {"stress", BRIO_MATRIX, BRIO_OUTPUT, "The whole stress"},
                  [TRACTION] = {"traction", BRIO_VECTOR, BRIO_FACE_OUTPUT, "stress . outward normal"}});
