/* The monomials x^a y^b z^c up to a total degree: their values, and the moments that they measure. */
#ifndef ESTIMATORS_MONOMIALS_H
#define ESTIMATORS_MONOMIALS_H

#include <string.h>

enum { MAX_POWER = 12, MAX_MONOMIALS = (MAX_POWER + 1) * (MAX_POWER + 2) * (MAX_POWER + 3) / 6 };

/* Monomial `higher` is monomial `lower` times coordinate `axis`. */
typedef struct monomial_step {
    int higher;
    int lower;
    int axis;
} monomial_step;

/* They are ordered by degree, so a set of lower degree is the start of one of higher. */
typedef struct monomials {
    int count;
    int powers[MAX_MONOMIALS][3];
    int number[MAX_POWER + 1][MAX_POWER + 1][MAX_POWER + 1]; /* of the one with these powers */
    monomial_step recipes[MAX_MONOMIALS];                    /* for each but the first, which is 1 */
    int shift_count;
    monomial_step shifts[MAX_MONOMIALS * MAX_POWER]; /* see shift_moments() */
} monomials;

/* How many there are: the binomial coefficient (dim + degree, dim). */
static inline int count_monomials(int dim, int degree)
{
    int count = 1;
    for (int k = 1; k <= dim; k++)
        count = count * (degree + k) / k;
    return count;
}

static inline monomial_step step_down(const monomials *set, int i, int axis)
{
    const int *p = set->powers[i];
    return (monomial_step){i, set->number[p[0] - (axis == 0)][p[1] - (axis == 1)][p[2] - (axis == 2)], axis};
}

static inline void add_monomial(monomials *set, int a, int b, int c)
{
    const int i = set->count++;
    memcpy(set->powers[i], (int[]){a, b, c}, sizeof set->powers[i]);
    set->number[a][b][c] = i;
    if (i > 0)
        set->recipes[i] = step_down(set, i, a ? 0 : b ? 1 : 2);
}

static inline void list_monomials(monomials *set, int dim, int degree)
{
    set->count = 0;
    for (int total = 0; total <= degree; total++)
        for (int c = 0; c <= (dim > 2 ? total : 0); c++)
            for (int b = 0; b <= (dim > 1 ? total - c : 0); b++)
                add_monomial(set, total - b - c, b, c);

    set->shift_count = 0;
    for (int pass = 1; pass <= degree; pass++)
        for (int axis = 0; axis < dim; axis++)
            for (int i = set->count - 1; i > 0; i--)
                if (set->powers[i][axis] >= pass)
                    set->shifts[set->shift_count++] = step_down(set, i, axis);
}

/* The number of the product of two monomials, which must be in the set. */
static inline int multiply_monomials(const monomials *set, int i, int j)
{
    const int *p = set->powers[i];
    const int *q = set->powers[j];
    return set->number[p[0] + q[0]][p[1] + q[1]][p[2] + q[2]];
}

/* `factor` times each monomial of x. */
static inline void evaluate_monomials(const monomials *set, const double x[3], double factor, double *values)
{
    values[0] = factor;
    for (int i = 1; i < set->count; i++)
        values[i] = values[set->recipes[i].lower] * x[set->recipes[i].axis];
}

/* Turns the integrals of f x^n into those of f (x + offset)^n, for all the monomials. As in Pascal's
 * triangle, each pass turns one more factor x into x + offset. */
static inline void shift_moments(const monomials *set, const double offset[3], double *moments)
{
    for (const monomial_step *step = set->shifts; step < set->shifts + set->shift_count; step++)
        moments[step->higher] += offset[step->axis] * moments[step->lower];
}

#endif
