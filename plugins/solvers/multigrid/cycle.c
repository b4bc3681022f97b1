/* Chebyshev's iteration on D^-1 A, and the transfers to and from the vertices. */
#include "cycle.h"

#include "apply.h"

#include <math.h>
#include <string.h>

enum { LANCZOS_STEPS = 8, SMOOTHING_STEPS = 3 };

/* Lanczos's estimate is raised by this factor. */
static const double SAFETY = 1.15;
/* The smoother damps the eigenvalues from the largest down to this share of it; the vertices have the rest.
 */
static const double SMOOTHED_SHARE = 0.08;
/* Numbers below this are dropped: arithmetic near the end of single precision's range is slow. */
static const double TINY = 1e-24;

struct cycle {
    cells *cells;
    const float *inverse_diagonal;
    const vertices *vertices;
    algebraic_levels *below;
    double centre; /* of the smoothed eigenvalues, and half their range */
    double radius;
    float *b;
    float *x;
    float *change;
    float *product;
    double *coarse_b;
    double *coarse_x;
};

cycle *cycle_new(const linear_system *system, const vertices *vertices, algebraic_levels *below)
{
    const double largest = SAFETY * largest_eigenvalue(system, LANCZOS_STEPS);
    const cycle made = {.cells = system->matrix,
                        .inverse_diagonal = system->inverse_diagonal,
                        .vertices = vertices,
                        .below = below,
                        .centre = largest * (1 + SMOOTHED_SHARE) / 2,
                        .radius = largest * (1 - SMOOTHED_SHARE) / 2,
                        .b = g_new0(float, system->order),
                        .x = g_new0(float, system->length),
                        .change = g_new0(float, system->order),
                        .product = g_new0(float, system->length),
                        .coarse_b = g_new0(double, vertices->order),
                        .coarse_x = g_new0(double, vertices->order)};
    return g_memdup2(&made, sizeof made);
}

void cycle_free(cycle *cycle)
{
    g_free(cycle->b);
    g_free(cycle->x);
    g_free(cycle->change);
    g_free(cycle->product);
    g_free(cycle->coarse_b);
    g_free(cycle->coarse_x);
    g_free(cycle);
}

static float to_float(double number)
{
    return fabs(number) < TINY ? 0 : (float)number;
}

/* d_k = rho_k rho_k-1 d_k-1 + (2 rho_k / radius) D^-1 (b - A x), with rho_k = 1 / (2 centre / radius -
 * rho_k-1), from d_0 = D^-1 (b - A x) / centre (Saad, Iterative Methods for Sparse Linear Systems, 12.3). */
VECTORISED static void smooth(const cycle *cycle, bool from_zero)
{
    const int order = cycle->cells->order;
    const float *restrict inverse = cycle->inverse_diagonal;
    const float *restrict b = cycle->b;
    float *restrict change = cycle->change;
    float *x = cycle->x;
    double rho = cycle->radius / cycle->centre;
    for (int k = 0; k < SMOOTHING_STEPS; k++) {
        const double last = rho;
        rho = k == 0 ? rho : 1 / (2 * cycle->centre / cycle->radius - last);
        const float of_change = k == 0 ? 0 : (float)(rho * last);
        const float of_residual = (float)(k == 0 ? 1 / cycle->centre : 2 * rho / cycle->radius);
        if (k == 0 && from_zero) {
            for (int i = 0; i < order; i++)
                x[i] = change[i] = of_residual * inverse[i] * b[i];
            continue;
        }
        apply_in_float(cycle->cells, x, cycle->product);
        for (int i = 0; i < order; i++) {
            change[i] = of_change * change[i] + of_residual * inverse[i] * (b[i] - cycle->product[i]);
            x[i] += change[i];
        }
    }
}

/* x += P A_c^-1 P' (b - A x) */
static void correct(const cycle *cycle)
{
    const int order = cycle->cells->order;
    const uint32_t *starts = cycle->vertices->starts;
    const weight *weights = cycle->vertices->weights;
    apply_in_float(cycle->cells, cycle->x, cycle->product);
    memset(cycle->coarse_b, 0, cycle->vertices->order * sizeof(double));
    for (int i = 0; i < order; i++) {
        const float residual = cycle->b[i] - cycle->product[i];
        for (uint32_t at = starts[i]; at < starts[i + 1]; at++)
            cycle->coarse_b[weights[at].vertex] += weights[at].weight * residual;
    }
    algebraic_cycle(cycle->below, cycle->coarse_b, cycle->coarse_x);
    for (int i = 0; i < order; i++) {
        double sum = 0;
        for (uint32_t at = starts[i]; at < starts[i + 1]; at++)
            sum += weights[at].weight * cycle->coarse_x[weights[at].vertex];
        cycle->x[i] += to_float(sum);
    }
}

VECTORISED static void round_off(int count, const double *from, float *to)
{
    for (int i = 0; i < count; i++)
        to[i] = to_float(from[i]);
}

void cycle_run(void *data, double *b, double *x)
{
    const cycle *cycle = data;
    round_off(cycle->cells->order, b, cycle->b);
    smooth(cycle, true);
    correct(cycle);
    smooth(cycle, false);
    for (int i = 0; i < cycle->cells->order; i++)
        x[i] = cycle->x[i];
}
