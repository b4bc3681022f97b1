/* With A Q = Q T, each eigenvector y of the triangle T gives one of A, Q y, of the same length. */
#include "pairs.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

int locked_by_rank(const Basis *basis, int rank)
{
    for (int i = 0; i < basis->locked; i++) {
        const double own = cabs(locked_value(basis, i));
        int before = 0;
        for (int j = 0; j < basis->locked && before <= rank; j++) {
            const double other = cabs(locked_value(basis, j));
            before += other > own || (other == own && j < i);
        }
        if (before == rank)
            return i;
    }
    return 0;
}

static void normalise(int count, number *y)
{
    const double length = length_of(count, y);
    for (int i = 0; i < count; i++)
        y[i] /= length;
}

/* The residual that may be spent on making vectors independent. */
static double slack_of(const Basis *basis, number value)
{
    return 0.5 * basis->problem->tolerance * cabs(value);
}

/* Solves (T - mu) y = 0 from the row of mu upwards. The row of another copy of mu reads 0 y_i = 0, up to
 * errors whose quotient means nothing. */
static void substitute_back(const Basis *basis, int index, number *y)
{
    const number value = locked_value(basis, index);
    const double least_gap = DBL_EPSILON * cabs(value);
    y[index] = 1;
    for (int i = index - 1; i >= 0; i--) {
        number sum = 0;
        for (int j = i + 1; j <= index; j++)
            sum += *projected_at(basis, i, j) * y[j];
        if (cabs(sum) <= slack_of(basis, value) / basis->locked)
            continue;
        const number gap = value - locked_value(basis, i);
        y[i] = sum / (cabs(gap) < least_gap ? least_gap : gap);
        normalise(index + 1, y);
    }
}

static double residual_of(const Basis *basis, number value, const number *y)
{
    double residual = 0;
    for (int i = 0; i < basis->locked; i++) {
        number sum = -value * y[i];
        for (int j = i; j < basis->locked; j++)
            sum += *projected_at(basis, i, j) * y[j];
        residual = hypot(residual, cabs(sum));
    }
    return residual;
}

/* Makes a vector orthogonal to the earlier ones of its eigenvalue, if it stays an eigenvector. */
static void separate(const Basis *basis, const number *values, number *vectors, int last)
{
    const int size = basis->locked;
    number *own = vectors + (size_t)last * size;
    number *trial = basis->overlaps;
    memcpy(trial, own, size * sizeof *own);
    for (int pass = 0; pass < 2; pass++)
        for (int other = 0; other < last; other++) {
            if (cabs(values[other] - values[last]) > 4 * slack_of(basis, values[last]))
                continue;
            const number *earlier = vectors + (size_t)other * size;
            number overlap = 0;
            for (int i = 0; i < size; i++)
                overlap += conj(earlier[i]) * trial[i];
            for (int i = 0; i < size; i++)
                trial[i] -= overlap * earlier[i];
        }
    if (residual_of(basis, values[last], trial) < slack_of(basis, values[last]) * length_of(size, trial)) {
        memcpy(own, trial, size * sizeof *own);
        normalise(size, own);
    }
}

brio_status store_pairs(const Basis *basis, int count, brio_eigenpairs *pairs)
{
    number *small = calloc((size_t)count * basis->locked + 1, sizeof(number));
    if (!small)
        return fail_for_memory(basis);
    number *values = (number *)pairs->values;
    for (int pair = 0; pair < count; pair++) {
        const int index = locked_by_rank(basis, pair);
        number *y = small + (size_t)pair * basis->locked;
        values[pair] = locked_value(basis, index);
        substitute_back(basis, index, y);
        separate(basis, values, small, pair);
        multiply("N", basis->order, basis->locked, 1, basis->vectors, basis->order, y, 0, basis->spare[0]);
        memcpy((number *)pairs->vectors + (size_t)pair * basis->order, basis->spare[0],
               (size_t)basis->order * sizeof(number));
    }
    pairs->count = count;
    free(small);
    return BRIO_OK;
}
