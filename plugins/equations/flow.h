/* What the two forms of the Navier-Stokes equations share: their keys, inertia and stabilisation. */
#ifndef FLOW_H
#define FLOW_H

#include <brio/equation.h>

enum { U, P };
enum { DENSITY, VISCOSITY, RE, RE_ST, BODY_FORCE, STABILISE, VISCOSITY_SLOPE };
enum { STRAIN_RATE, STRESS, TRACTION, VORTICITY, SHEAR_RATE };

#define FLOW_COEFFICIENTS                                                                                    \
    [DENSITY] = {"density", BRIO_SCALAR, "1", "Mass per volume; beside re, its ratio to the reference"},     \
    [VISCOSITY] = {"viscosity", BRIO_SCALAR, "1", "Dynamic viscosity; it may use shear_rate"},               \
    [RE] = {"re", BRIO_SCALAR, "has_density", "Reynolds number: 1 if density is given, else 0"},             \
    [RE_ST] = {"re-st", BRIO_SCALAR, "re", "Reynolds times Strouhal number"},                                \
    [STABILISE] = {"stabilise", BRIO_SCALAR, "no", "Whether to add streamline and grad-div terms"},          \
    [VISCOSITY_SLOPE] = {"viscosity-slope", BRIO_VECTOR, "(stabilise != 0)*grad(viscosity)",                 \
                         "The gradient of the viscosity for stabilise, or 0"}

#define SHEAR_RATE_OUTPUT                                                                                    \
    [SHEAR_RATE] = {"shear_rate", BRIO_SCALAR, BRIO_FORMULA_OUTPUT, "sqrt(2 strain_rate : strain_rate)"}

/* density (re-st du/dt + re (u . grad) u) - body-force, from row i of grad u. */
BRIO_INLINE brio_scalar momentum_source(const brio_point *at, int count, int i, const brio_scalar *row)
{
    const brio_scalar inertia = at->coefficient[RE_ST][0] * at->rate[U][i] +
                                at->coefficient[RE][0] * brio_dot(count, at->value[U], row);
    return at->coefficient[DENSITY][0] * inertia - at->coefficient[BODY_FORCE][i];
}

/* The stabilising terms, as a stress that is tested with grad v:
 *
 *     tau (residual stream^T + |stream|^2 div u I),
 *     tau = ((2 |stream| / h)^2 + 9 (4 viscosity / h^2)^2)^(-1/2).
 *
 * The first is streamline upwinding (SUPG) and the second grad-div. The stream is the flux of mass that the
 * mesh feels, and the residual is that of the momentum equation, in which
 *
 *     div(stress) = -grad p + viscosity laplacian(u) + (grad u + grad u^T) grad viscosity.
 *
 * So both vanish for the exact solution. Vectors have `count` components. */
BRIO_INLINE brio_tensor stabilising_stress(const brio_point *at, int count, const brio_scalar (*grad_u)[3],
                                           const brio_scalar *laplacian)
{
    const brio_scalar viscosity = at->coefficient[VISCOSITY][0];
    brio_scalar stream[3];
    brio_scalar residual[3];
    brio_scalar divergence = 0;
    for (int i = 0; i < count; i++) {
        stream[i] = at->coefficient[DENSITY][0] * (at->coefficient[RE][0] * at->value[U][i] -
                                                   at->coefficient[RE_ST][0] * at->mesh_velocity[i]);
        residual[i] = momentum_source(at, count, i, grad_u[i]) - viscosity * laplacian[i] +
                      (i < at->dim ? at->gradient[P][0][i] : 0);
        for (int k = 0; k < at->dim; k++)
            residual[i] -= (grad_u[i][k] + grad_u[k][i]) * at->coefficient[VISCOSITY_SLOPE][k];
        divergence += grad_u[i][i];
    }

    const brio_scalar h2 = at->cell_size * at->cell_size;
    const brio_scalar stream2 = brio_dot(count, stream, stream);
    const brio_scalar root = brio_sqrt(4 * h2 * stream2 + 144 * viscosity * viscosity);
    const brio_scalar tau = at->coefficient[STABILISE][0] * h2 / (root + (brio_real(root) == 0 ? 1.0 : 0.0));
    brio_tensor stress;
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++)
            stress.at[i][j] = tau * (residual[i] * stream[j] + (i == j ? stream2 * divergence : 0));
    return stress;
}

/* The sum of the second derivatives of component i, over the frame's directions. */
BRIO_INLINE brio_scalar hessian_trace(const brio_point *at, int i)
{
    brio_scalar sum = 0;
    for (int k = 0; k < at->dim; k++)
        sum += at->hessian[U][i][k][k];
    return sum;
}

static inline bool is_stabilised(const brio_batch *batch)
{
    const int slot = BRIO_POINT_SLOTS + 2 * BRIO_FIELD_SLOTS + STABILISE * BRIO_MAX_COMPONENTS;
    /* Inputs that are the number 0 usually share one array with the point's last slot, which is spare. */
    const int count = batch->inputs[slot] == batch->inputs[BRIO_POINT_SLOTS - 1] ? 0 : batch->count;
    for (int point = 0; point < count; point++)
        if (batch->inputs[slot][point] != 0)
            return true;
    return batch->direction[slot];
}

/* Like BRIO_EQUATION, with two functions, so that a flow that is not stabilised does not pay for it. */
#define FLOW_EQUATION(plain, stabilised, its_name, its_summary, ...)                                         \
    BRIO_EQUATION_TABLE(flow, plain, .needs.time_derivatives = 1, .needs.hessians = true,                    \
                        .needs.hessians_if = "stabilise", .needs.cell_size = true,                           \
                        .needs.cell_size_if = "stabilise", __VA_ARGS__);                                     \
    BRIO_EQUATION_AT_POINT(stabilised_terms_at, stabilised, flow_declaration, brio_store_terms)              \
    BRIO_BATCH_FUNCTION(stabilised_terms, stabilised_terms_at)                                               \
    static void either_terms(const brio_batch *batch)                                                        \
    {                                                                                                        \
        (is_stabilised(batch) ? stabilised_terms : flow.terms)(batch);                                       \
    }                                                                                                        \
    static const brio_equation functions = {.size = sizeof functions,                                        \
                                            .needs = &flow_declaration.needs,                                \
                                            .fields = flow_declaration.fields,                               \
                                            .coefficients = flow_declaration.coefficients,                   \
                                            .outputs = flow_declaration.outputs,                             \
                                            .terms = either_terms,                                           \
                                            .derive = flow_derive};                                          \
    static const brio_component component = {.size = sizeof component,                                       \
                                             .kind = BRIO_KIND_EQUATION,                                     \
                                             .name = (its_name),                                             \
                                             .summary = (its_summary),                                       \
                                             .functions = &functions};                                       \
    BRIO_PLUGIN(&component)

#endif
