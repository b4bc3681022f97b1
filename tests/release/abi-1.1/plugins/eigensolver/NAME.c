/* An eigensolver by the power method. It hands in the largest eigenvalue if that stands out, and no other.
 *
 * For |x| = 1, the estimate is mu = x^H A x, and the next x is A x / |A x|. */
#include <brio/eigensolver.h>

#include <complex.h>
#include <math.h>
#include <stdlib.h>

/* Scales y to length 1 as x, and returns the length that it had. */
static double normalise(int64_t order, const double complex *y, double complex *x)
{
    double length = 0;
    for (int64_t i = 0; i < order; i++)
        length = hypot(length, cabs(y[i]));
    for (int64_t i = 0; i < order && length > 0; i++)
        x[i] = y[i] / length;
    return length;
}

/* Stores mu, and returns |A x - mu x|. */
static double estimate(int64_t order, const double complex *x, const double complex *y, double complex *mu)
{
    *mu = 0;
    for (int64_t i = 0; i < order; i++)
        *mu += conj(x[i]) * y[i];
    double residual = 0;
    for (int64_t i = 0; i < order; i++)
        residual = hypot(residual, cabs(y[i] - *mu * x[i]));
    return residual;
}

static brio_status iterate(const brio_eigenproblem *problem, brio_eigenpairs *pairs, double complex *y)
{
    double complex *x = (double complex *)pairs->vectors;
    double complex *mu = (double complex *)pairs->values;

    /* The first vector has no symmetry, and is the same each time and on each rank. */
    uint32_t seed = 1;
    for (int64_t i = 0; i < problem->order; i++) {
        seed = 1664525 * seed + 1013904223;
        y[i] = seed / 4294967296. - 0.5;
    }
    for (int step = 0; step < problem->most_applications && normalise(problem->order, y, x) > 0; step++) {
        if (problem->apply(problem->data, (const double *)x, (double *)y) != BRIO_OK)
            return BRIO_FAILED;
        const double residual = estimate(problem->order, x, y, mu);
        if (residual < problem->tolerance * cabs(*mu)) {
            pairs->count = cabs(*mu) >= problem->least_modulus;
            pairs->bound = cabs(*mu);
            break;
        }
    }
    return BRIO_OK;
}

/* This component has no `create`, so `self` is its context. */
static brio_status find(void *self, const brio_eigenproblem *problem, brio_eigenpairs *pairs)
{
    pairs->count = 0;
    pairs->bound = INFINITY;
    double complex *y = calloc((size_t)problem->order, sizeof *y);
    if (!y)
        return brio_fail(self, NULL, "the eigensolver ran out of memory; use a coarser mesh");
    const brio_status status = iterate(problem, pairs, y);
    free(y);
    return status;
}

static const brio_eigensolver functions = {.size = sizeof functions, .find = find};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_EIGENSOLVER,
    .name = "@NAME@",
    .summary = "The power method, for one eigenvalue",
    .functions = &functions,
};

BRIO_PLUGIN(&component);
