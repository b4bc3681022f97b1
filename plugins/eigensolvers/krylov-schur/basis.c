/* Building the Krylov decomposition: all that applies the operator. */
#include "basis.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Errors of relative size e split a Jordan block of three rows by e^(1/3). This allows for e = 1e-9. */
static const double MAX_FALSE_RATIO = 1e-3;
/* A vector that changes by more than this fraction when it is computed in another way is noise. */
static const double MAX_NOISE = 1e-3;

brio_status fail_for_memory(const Basis *basis)
{
    brio_fail(basis->context, NULL,
              "the eigensolver ran out of memory with %d vectors of %d unknowns. Ask for fewer eigenvalues, "
              "or use a coarser mesh",
              basis->locked + basis->window, basis->order);
    return BRIO_FAILED;
}

/* Makes room for a whole window after the locked columns, and clears H outside them. Each array has a
 * column to spare, since some BLAS kernels read a little past the end. */
static brio_status make_room(Basis *basis)
{
    const size_t order = (size_t)basis->order;
    const size_t stride = (size_t)basis->locked + (size_t)basis->window + 1;
    number *vectors = realloc(basis->vectors, (stride + 1) * order * sizeof(number));
    if (!vectors)
        return fail_for_memory(basis);
    basis->vectors = vectors;
    number *projected = calloc(stride * (stride + 2), sizeof(number));
    if (!projected)
        return fail_for_memory(basis);
    for (int j = 0; j < basis->locked; j++)
        memcpy(projected + j * stride, projected_at(basis, 0, j), (j + 1) * sizeof(number));
    free(basis->projected);
    basis->projected = projected;
    basis->overlaps = projected + stride * stride;
    basis->stride = (int)stride;
    for (int i = 0; i < 2; i++) {
        if (!basis->spare[i])
            basis->spare[i] = calloc(order + 1, sizeof(number));
        if (!basis->spare[i])
            return fail_for_memory(basis);
    }
    return BRIO_OK;
}

/* Uniform in (-1, 1), by the generator SplitMix64. */
static double next_random(Basis *basis)
{
    basis->random_state += 0x9e3779b97f4a7c15U;
    uint64_t bits = basis->random_state;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
    bits ^= bits >> 31;
    return ((double)(bits >> 12) + 0.5) * 0x1p-51 - 1;
}

/* y = A x, for an x whose length is about 1. */
static brio_status apply(Basis *basis, const number *x, number *y)
{
    swap_blas_threads(basis->callers_threads);
    const brio_status status = basis->problem->apply(basis->problem->data, (const double *)x, (double *)y);
    swap_blas_threads(1);
    basis->applications++;
    if (status != BRIO_OK)
        return BRIO_FAILED;
    for (int i = 0; i < basis->order; i++)
        if (!isfinite(creal(y[i])) || !isfinite(cimag(y[i])))
            return brio_fail(basis->context, NULL,
                             "the eigenproblem's operator gives numbers that are not finite. Move the shift "
                             "away from the eigenvalue that it may lie on");
    basis->scale = fmax(basis->scale, length_of(basis->order, y));
    return BRIO_OK;
}

/* Takes the first columns out of x by Gram-Schmidt, repeated until a pass removes little, and adds the
 * coefficients to `sums` unless that is NULL. Returns the length of what is left, and scales that to 1. */
static double orthonormalise(Basis *basis, int columns, number *x, number *sums)
{
    enum { MOST_PASSES = 4 };
    const int order = basis->order;
    double length = length_of(order, x);
    bool is_orthogonal = columns == 0;
    for (int pass = 0; pass < MOST_PASSES && !is_orthogonal; pass++) {
        multiply("C", order, columns, 1, basis->vectors, order, x, 0, basis->overlaps);
        multiply("N", order, columns, -1, basis->vectors, order, basis->overlaps, 1, x);
        for (int j = 0; sums && j < columns; j++)
            sums[j] += basis->overlaps[j];
        const double former = length;
        length = length_of(order, x);
        is_orthogonal = length > 0.7 * former;
    }
    if (!is_orthogonal || columns == order || length < DBL_MIN)
        return 0;
    for (int i = 0; i < order; i++)
        x[i] /= length;
    return length;
}

/* Replaces x by B^3 x, scaled to length 1. The logarithm of its length is -infinity if it vanishes. */
static brio_status purify(Basis *basis, number *x, double *log_growth)
{
    *log_growth = 0;
    for (int i = 0; i < PURIFICATIONS && isfinite(*log_growth); i++) {
        memcpy(basis->spare[0], x, (size_t)basis->order * sizeof *x);
        if (apply(basis, basis->spare[0], x) != BRIO_OK)
            return BRIO_FAILED;
        *log_growth += log(orthonormalise(basis, basis->locked, x, NULL));
    }
    return BRIO_OK;
}

/* Whether B^3 x = factor exp(log_growth) y. It works on a multiple of x, so that it rounds in another way
 * than before. x may be the second spare vector. */
static brio_status confirm(Basis *basis, const number *x, number factor, double log_growth, const number *y,
                           bool *agrees)
{
    const double multiple = 0.7310585786300049;
    number *trial = basis->spare[1];
    for (int i = 0; i < basis->order; i++)
        trial[i] = multiple * x[i];
    double log_trial = 0;
    if (purify(basis, trial, &log_trial) != BRIO_OK)
        return BRIO_FAILED;
    const double ratio = exp(fmin(log_trial - log_growth, 10)) / multiple;
    for (int i = 0; i < basis->order; i++)
        trial[i] = ratio * trial[i] - factor * y[i];
    *agrees = length_of(basis->order, trial) <= MAX_NOISE;
    return BRIO_OK;
}

bool may_be_false(const Basis *basis, double modulus)
{
    return modulus < MAX_FALSE_RATIO * basis->scale;
}

brio_status basis_start(Basis *basis, bool *is_empty)
{
    if (make_room(basis) != BRIO_OK)
        return BRIO_FAILED;
    basis->count = basis->locked;
    basis->is_invariant = false;
    number *random = basis->spare[1];
    for (int i = 0; i < basis->order; i++)
        random[i] = next_random(basis);
    *is_empty = orthonormalise(basis, basis->locked, random, NULL) == 0;
    if (*is_empty)
        return BRIO_OK;

    number *first = column_of(basis, basis->locked);
    memcpy(first, random, (size_t)basis->order * sizeof *first);
    if (purify(basis, first, &basis->log_growth) != BRIO_OK)
        return BRIO_FAILED;
    bool is_signal = isfinite(basis->log_growth);
    if (is_signal && may_be_false(basis, exp(basis->log_growth / PURIFICATIONS)) &&
        confirm(basis, random, 1, basis->log_growth, first, &is_signal) != BRIO_OK)
        return BRIO_FAILED;
    *is_empty = !is_signal;
    return BRIO_OK;
}

brio_status basis_extend(Basis *basis)
{
    const int last = basis->count;
    number *next = column_of(basis, last + 1);
    if (apply(basis, column_of(basis, last), next) != BRIO_OK)
        return BRIO_FAILED;
    number *sums = projected_at(basis, 0, last);
    const double length = orthonormalise(basis, last + 1, next, sums);
    basis->is_invariant = length <= 4 * DBL_EPSILON * length_of(last + 1, sums);
    sums[last + 1] = basis->is_invariant ? 0 : length;
    basis->log_growth += log(length);
    basis->count++;
    return BRIO_OK;
}

/* A split Jordan block has vectors with small residuals, but B^3 q = mu^3 q is lost in rounding there. */
brio_status basis_lock(Basis *basis, bool *is_false)
{
    const number value = locked_value(basis, basis->locked);
    const number phase = value / cabs(value);
    const number *vector = column_of(basis, basis->locked);
    bool is_true = true;
    if (may_be_false(basis, cabs(value)) &&
        confirm(basis, vector, phase * phase * phase, PURIFICATIONS * log(cabs(value)), vector, &is_true) !=
            BRIO_OK)
        return BRIO_FAILED;
    basis->locked += is_true;
    *is_false = !is_true;
    return BRIO_OK;
}

void basis_free(Basis *basis)
{
    free(basis->vectors);
    free(basis->projected);
    free(basis->spare[0]);
    free(basis->spare[1]);
}
