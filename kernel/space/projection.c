/* With polynomials P_i that are orthonormal in the sum over q of w_q f(s_q) g(s_q),
 *
 *     psi_q(s) = w_q times the sum over i of P_i(s_q) P_i(s). */
#include "space/projection.h"

#include <math.h>
#include <string.h>

enum { MOST_DEGREE = 4, MOST_MONOMIALS = 35 };

/* A monomial with less than this left of it is one that the points cannot tell from earlier ones. */
static const double NEGLIGIBLE = 1e-10;

struct BrioProjection {
    BrioQuadrature *quadrature;
    int count;
    int powers[MOST_MONOMIALS][3];
    double coefficients[MOST_MONOMIALS][MOST_MONOMIALS]; /* [i][monomial] */
    double *samples;                                     /* P_i(s_q), as [i][q] */
};

/* A derivative of the product of (s_k - centre_k)^power_k. */
static double monomial(const BrioCell *cell, const int powers[3], const double local[3],
                       const int derivative[3])
{
    double product = 1;
    for (int k = 0; k < 3; k++) {
        for (int i = 0; i < derivative[k]; i++)
            product *= powers[k] - i;
        for (int i = derivative[k]; i < powers[k]; i++)
            product *= local[k] - cell->centre[k];
    }
    return product;
}

static double inner(const BrioQuadrature *quadrature, const double *f, const double *g)
{
    double sum = 0;
    for (int q = 0; q < quadrature->count; q++)
        sum += quadrature->weights[q] * f[q] * g[q];
    return sum;
}

static void combine(int count, double a, double *y, double b, const double *x)
{
    for (int i = 0; i < count; i++)
        y[i] = a * y[i] + b * x[i];
}

/* One step of modified Gram-Schmidt. */
static void add_monomial(BrioProjection *projection, const int powers[3])
{
    const BrioQuadrature *quadrature = projection->quadrature;
    double *samples = projection->samples + (size_t)projection->count * quadrature->count;
    double *coefficients =
        memset(projection->coefficients[projection->count], 0, sizeof *projection->coefficients);
    memcpy(projection->powers[projection->count], powers, sizeof *projection->powers);
    coefficients[projection->count] = 1;
    for (int q = 0; q < quadrature->count; q++)
        samples[q] = monomial(quadrature->cell, powers, quadrature->points[q], (int[3]){0});

    for (int i = 0; i < projection->count; i++) {
        const double *earlier = projection->samples + (size_t)i * quadrature->count;
        const double overlap = inner(quadrature, samples, earlier);
        combine(quadrature->count, 1, samples, -overlap, earlier);
        combine(MOST_MONOMIALS, 1, coefficients, -overlap, projection->coefficients[i]);
    }
    const double norm = sqrt(inner(quadrature, samples, samples));
    if (norm < NEGLIGIBLE)
        return;
    combine(quadrature->count, 1 / norm, samples, 0, samples);
    combine(MOST_MONOMIALS, 1 / norm, coefficients, 0, coefficients);
    projection->count++;
}

BrioProjection *brio_projection_new(BrioQuadrature *quadrature, int degree)
{
    BrioProjection *projection = g_new0(BrioProjection, 1);
    projection->quadrature = quadrature;
    projection->samples = g_new0(double, (size_t)MOST_MONOMIALS * quadrature->count);
    for (int total = 0; total <= MIN(degree, MOST_DEGREE); total++)
        for (int i = 0; i <= total; i++)
            for (int j = 0; i + j <= total; j++)
                add_monomial(projection, (int[3]){i, j, total - i - j});
    return projection;
}

void brio_projection_free(BrioProjection *projection)
{
    brio_quadrature_free(projection->quadrature);
    g_free(projection->samples);
    g_free(projection);
}

void brio_projection_evaluate(const BrioProjection *projection, const double local[3],
                              const int derivative[3], double *values)
{
    const BrioQuadrature *quadrature = projection->quadrature;
    memset(values, 0, quadrature->count * sizeof(double));
    for (int q = 0; derivative[0] + derivative[1] + derivative[2] == 0 && q < quadrature->count; q++) {
        const double *point = quadrature->points[q];
        if (point[0] == local[0] && point[1] == local[1] && point[2] == local[2]) {
            values[q] = 1;
            return;
        }
    }

    for (int i = 0; i < projection->count; i++) {
        double value = 0;
        for (int m = 0; m <= i; m++)
            value += projection->coefficients[i][m] *
                     monomial(quadrature->cell, projection->powers[m], local, derivative);
        combine(quadrature->count, 1, values, value, projection->samples + (size_t)i * quadrature->count);
    }
    for (int q = 0; q < quadrature->count; q++)
        values[q] *= quadrature->weights[q];
}
