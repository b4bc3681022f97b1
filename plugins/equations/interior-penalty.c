/* Diffusion on discontinuous elements, by the symmetric interior penalty method. */
#include <brio/faces.h>

enum { U };
enum { K, CAPACITY, SOURCE, PENALTY, VALUE };

static inline void in_cells(const brio_point *at, brio_terms *f)
{
    f->value[U][0] = at->coefficient[CAPACITY][0] * at->rate[U][0] + at->coefficient[SOURCE][0];
    for (int i = 0; i < at->dim; i++)
        f->gradient[U][0][i] = at->coefficient[K][0] * at->gradient[U][0][i];
}

/* k (sigma [u] - {du/dn}) [psi] - k [u] {dpsi/dn}, with k the harmonic mean of the two conductivities. */
static inline void between(const brio_face *at, brio_terms f[2])
{
    const brio_scalar k = brio_harmonic_mean(at->side[0].coefficient[K][0], at->side[1].coefficient[K][0]);
    const brio_scalar sigma = brio_mean_coefficient(at, PENALTY, 0) * at->trace_bound;
    const brio_scalar slope = 0.5 * (brio_normal_slope(at, 0, U, 0) + brio_normal_slope(at, 1, U, 0));
    f[0].value[U][0] = k * (sigma * brio_jump(at, U, 0) - slope);
    f[1].value[U][0] = -f[0].value[U][0];
    for (int i = 0; i < at->dim; i++)
        f[0].gradient[U][0][i] = f[1].gradient[U][0][i] = -0.5 * k * brio_jump(at, U, 0) * at->normal[i];
}

/* Nitsche's terms for u = value: k (sigma (u - value) - du/dn) psi - k (u - value) dpsi/dn. */
static inline void on_boundary(const brio_face *at, brio_terms *f)
{
    const brio_scalar k = at->side[0].coefficient[K][0];
    const brio_scalar sigma = at->side[0].coefficient[PENALTY][0] * at->trace_bound;
    const brio_scalar excess = at->side[0].value[U][0] - at->side[0].coefficient[VALUE][0];
    f->value[U][0] = k * (sigma * excess - brio_normal_slope(at, 0, U, 0));
    for (int i = 0; i < at->dim; i++)
        f->gradient[U][0][i] = -k * excess * at->normal[i];
}

BRIO_EQUATION_WITH_FACES(
    in_cells, between, on_boundary, "interior-penalty",
    "capacity du/dt = div(conductivity grad u) - source, on discontinuous elements",
    .needs.time_derivatives = 1, .needs.broken_gradients = true, .needs.cell_size = true,
    .needs.least_degree = 1, .fields = {[U] = {"unknown", BRIO_SCALAR, BRIO_L2, "The field u"}},
    .coefficients = {[K] = {"conductivity", BRIO_SCALAR, "1", "Conductivity, which may jump between cells"},
                     [CAPACITY] = {"capacity", BRIO_SCALAR, "0", "Heat capacity per volume"},
                     [SOURCE] = {"source", BRIO_SCALAR, "0", "The rate at which u is removed"},
                     [PENALTY] = {"penalty", BRIO_SCALAR, "2", "The factor of the penalty on jumps"},
                     [VALUE] = {"value", BRIO_SCALAR, "0", "On a boundary: the value of u there"}});
