/* The advection-diffusion equation,
 *
 *     pe-st du/dt + pe wind . grad u = div(diffusivity grad u) - source,
 *
 * with optional streamline-upwind Petrov-Galerkin (SUPG) stabilisation. */
#include <brio/equation.h>

enum { U };
enum { PE, PE_ST, WIND, DIFFUSIVITY, SOURCE, STABILISE, SUPG, DIFFUSIVITY_SLOPE };

/* tau = ((2 |stream| / h)^2 + 9 (4 diffusivity / h^2)^2)^(-1/2). Where both vanish any finite tau
 * will do, since it multiplies the stream. */
static inline brio_scalar time_scale(const brio_point *at, const brio_scalar *stream)
{
    const brio_scalar h2 = at->cell_size * at->cell_size;
    const brio_scalar diffusivity = at->coefficient[DIFFUSIVITY][0];
    const brio_scalar root =
        brio_sqrt(4 * h2 * brio_dot(at->dim, stream, stream) + 144 * diffusivity * diffusivity);
    return h2 / (root + (brio_real(root) == 0 ? 1.0 : 0.0));
}

static inline void weak_form(const brio_point *at, brio_terms *f)
{
    const brio_scalar pe = at->coefficient[PE][0];
    const brio_scalar pe_st = at->coefficient[PE_ST][0];
    const brio_scalar diffusivity = at->coefficient[DIFFUSIVITY][0];
    const brio_scalar *wind = at->coefficient[WIND];
    const brio_scalar *grad_u = at->gradient[U][0];

    f->value[U][0] =
        pe_st * at->rate[U][0] + pe * brio_dot(at->dim, wind, grad_u) + at->coefficient[SOURCE][0];

    /* SUPG tests the strong residual with tau stream . grad psi, the stream being the wind that the
     * mesh feels. */
    brio_scalar residual = f->value[U][0];
    brio_scalar stream[3];
    for (int k = 0; k < at->dim; k++) {
        residual -= diffusivity * at->hessian[U][0][k][k] + at->coefficient[DIFFUSIVITY_SLOPE][k] * grad_u[k];
        stream[k] = pe * wind[k] - pe_st * at->mesh_velocity[k];
    }
    const brio_scalar upwinding = at->coefficient[SUPG][0] * time_scale(at, stream) * residual;

    for (int k = 0; k < at->dim; k++)
        f->gradient[U][0][k] = diffusivity * grad_u[k] + upwinding * stream[k];
}

BRIO_EQUATION(weak_form, "advection-diffusion",
              "pe-st du/dt + pe wind . grad u = div(diffusivity grad u) - source",
              .needs.time_derivatives = 1, .needs.hessians = true, .needs.hessians_if = "supg",
              .needs.cell_size = true, .fields = {[U] = {"unknown", BRIO_SCALAR, BRIO_C0, "The field u"}},
              .coefficients = {
                  [PE] = {"pe", BRIO_SCALAR, "1", "Peclet number"},
                  [PE_ST] = {"pe-st", BRIO_SCALAR, "pe", "Peclet times Strouhal number"},
                  [WIND] = {"wind", BRIO_VECTOR, "0", "The velocity that carries u"},
                  [DIFFUSIVITY] = {"diffusivity", BRIO_SCALAR, "1", "Diffusivity"},
                  [SOURCE] = {"source", BRIO_SCALAR, "0", "The rate at which u is removed"},
                  [STABILISE] = {"stabilise", BRIO_SCALAR, "no", "Whether to stabilise along streamlines"},
                  [SUPG] = {"supg", BRIO_SCALAR, "stabilise", "Another name for stabilise"},
                  [DIFFUSIVITY_SLOPE] = {"diffusivity-slope", BRIO_VECTOR, "(supg != 0)*grad(diffusivity)",
                                         "The gradient of the diffusivity for SUPG, or 0"}});
