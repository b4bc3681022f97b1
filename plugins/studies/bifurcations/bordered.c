/* Bordered systems, by an iteration that outlives its factors. */
#include "bifurcations/bordered.h"

#include <math.h>
#include <string.h>

/* A factorisation costs as much as some tens of solves. */
enum { SLOW_ITERATIONS = 12, MOST_ITERATIONS = 24 };
static const double REDUCTION = 1e-7;
/* With new factors this will do, since the rest is rounding. */
static const double LEAST_REDUCTION = 1e-2;
/* A matrix that is singular to rounding has these shares of its rows added to its diagonal, in turn. */
static const double NUDGES[] = {0, 1e-13, 1e-10, 1e-7};

struct Bordered {
    brio_discrete *problem;
    int64_t order;
    int count;
    Complex *b[MOST_BORDERS];
    Complex *c[MOST_BORDERS];
    double *row_sizes; /* [order + count] */
    double *diagonal;  /* the entry that would match the rest of each row */
    Factors *factors;
    bool has_factors;
    bool has_images;
    Complex *images[MOST_BORDERS];             /* Z = A^-1 B */
    Complex schur[MOST_BORDERS][MOST_BORDERS]; /* C^H Z */
};

Bordered *bordered_new(brio_discrete *problem, int64_t order, int count)
{
    Bordered *bordered = g_new0(Bordered, 1);
    *bordered = (Bordered){.problem = problem,
                           .order = order,
                           .count = count,
                           .row_sizes = g_new0(double, order + count),
                           .diagonal = g_new0(double, order + 1),
                           .factors = factors_new(problem)};
    for (int k = 0; k < count; k++) {
        bordered->b[k] = vector_new(order);
        bordered->c[k] = vector_new(order);
        bordered->images[k] = vector_new(order);
    }
    return bordered;
}

void bordered_free(Bordered *bordered)
{
    if (!bordered)
        return;
    for (int k = 0; k < bordered->count; k++) {
        g_free(bordered->b[k]);
        g_free(bordered->c[k]);
        g_free(bordered->images[k]);
    }
    g_free(bordered->row_sizes);
    g_free(bordered->diagonal);
    factors_free(bordered->factors);
    g_free(bordered);
}

void bordered_set(Bordered *bordered, Complex *const *b, Complex *const *c, const Matrix *typical,
                  const double *scales)
{
    const int64_t n = bordered->order;
    for (int64_t i = 0; i < n; i++) {
        const double size = matrix_row_norm(typical, i, scales);
        bordered->row_sizes[i] = size > 0 ? size : 1;
        bordered->diagonal[i] = bordered->row_sizes[i] / scales[i];
    }
    for (int k = 0; k < bordered->count; k++) {
        memcpy(bordered->b[k], b[k], n * sizeof(Complex));
        memcpy(bordered->c[k], c[k], n * sizeof(Complex));
        bordered->row_sizes[n + k] = 0;
        for (int64_t i = 0; i < n; i++)
            bordered->row_sizes[n + k] += cabs(c[k][i]) * scales[i];
    }
    bordered->has_images = false;
}

static brio_result find_images(Bordered *bordered)
{
    for (int k = 0; k < bordered->count; k++) {
        memcpy(bordered->images[k], bordered->b[k], bordered->order * sizeof(Complex));
        BRIO_TRY(factors_solve(bordered->factors, false, bordered->images[k]));
        for (int j = 0; j < bordered->count; j++)
            bordered->schur[j][k] = vector_dot(bordered->order, bordered->c[j], bordered->images[k]);
        if (!isfinite(cabs(bordered->schur[k][k])))
            return brio_solve_failed(bordered->problem, "the matrix is singular.");
    }
    bordered->has_images = true;
    return BRIO_SUCCESS;
}

static brio_result factor(Bordered *bordered, const Matrix *matrix, double nudge)
{
    Matrix *near = NULL;
    matrix_add(&near, 1, matrix);
    for (int64_t row = 0; row < near->order; row++)
        for (int64_t at = near->starts[row]; at < near->starts[row + 1]; at++)
            if (near->columns[at] == row)
                near->entries[at] += nudge * bordered->diagonal[row];
    bordered->has_factors = false;
    BRIO_TRY(factors_take(bordered->factors, near));
    bordered->has_factors = true;
    return find_images(bordered);
}

/* Replaces y by (C^H Z)^-1 y, by Gauss's elimination with partial pivoting. */
static void solve_schur(const Bordered *bordered, Complex *y)
{
    const int count = bordered->count;
    Complex rows[MOST_BORDERS][MOST_BORDERS + 1];
    for (int i = 0; i < count; i++) {
        memcpy(rows[i], bordered->schur[i], sizeof bordered->schur[i]);
        rows[i][count] = y[i];
    }
    for (int k = 0; k < count; k++) {
        int pivot = k;
        for (int i = k; i < count; i++)
            pivot = cabs(rows[i][k]) > cabs(rows[pivot][k]) ? i : pivot;
        for (int j = 0; j <= count; j++) {
            const Complex held = rows[k][j];
            rows[k][j] = rows[pivot][j];
            rows[pivot][j] = held;
        }
        for (int i = 0; i < count; i++)
            if (i != k)
                vector_add(count + 1, -rows[i][k] / rows[k][k], rows[k], rows[i]);
    }
    for (int i = 0; i < count; i++)
        y[i] = rows[i][count] / rows[i][i];
}

/* y = (C^H Z)^-1 (C^H A^-1 f - g), and x = A^-1 f - Z y. The rows are given divided by their sizes. */
static brio_result eliminate(Bordered *bordered, Complex *x)
{
    const int64_t n = bordered->order;
    for (int64_t i = 0; i < n + bordered->count; i++)
        x[i] *= bordered->row_sizes[i];
    BRIO_TRY(factors_solve(bordered->factors, false, x));
    for (int k = 0; k < bordered->count; k++)
        x[n + k] = vector_dot(n, bordered->c[k], x) - x[n + k];
    solve_schur(bordered, x + n);
    for (int k = 0; k < bordered->count; k++)
        vector_add(n, -x[n + k], bordered->images[k], x);
    return BRIO_SUCCESS;
}

/* product = (product + a [A B; C^H 0] x) / the sizes of the rows */
static void multiply(const Bordered *bordered, const Matrix *matrix, double a, const Complex *x,
                     Complex *product)
{
    const int64_t n = bordered->order;
    matrix_multiply(matrix, a, x, product);
    for (int k = 0; k < bordered->count; k++) {
        vector_add(n, a * x[n + k], bordered->b[k], product);
        product[n + k] += a * vector_dot(n, bordered->c[k], x);
    }
    for (int64_t i = 0; i < n + bordered->count; i++)
        product[i] /= bordered->row_sizes[i];
}

/* Stores the share of the residual that is left. */
static brio_result iterate(Bordered *bordered, const Matrix *matrix, const Complex *right_side, Complex *x,
                           double *left)
{
    const int64_t length = bordered->order + bordered->count;
    g_autoptr(GPtrArray) directions = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) products = g_ptr_array_new_with_free_func(g_free);
    g_autofree Complex *residual = vector_copy(length, right_side);
    multiply(bordered, matrix, -1, x, residual);
    const double first = vector_norm(length, residual);
    *left = first == 0 ? 0 : 1;
    while (*left > REDUCTION && directions->len < MOST_ITERATIONS) {
        Complex *direction = vector_copy(length, residual);
        Complex *product = vector_new(length);
        g_ptr_array_add(directions, direction);
        g_ptr_array_add(products, product);
        BRIO_TRY(eliminate(bordered, direction));
        multiply(bordered, matrix, 1, direction, product);
        for (guint k = 0; k + 1 < products->len; k++) {
            const Complex overlap = vector_dot(length, products->pdata[k], product);
            vector_add(length, -overlap, products->pdata[k], product);
            vector_add(length, -overlap, directions->pdata[k], direction);
        }
        const double size = vector_norm(length, product);
        if (!(size > 0 && isfinite(size)))
            break;
        vector_scale(length, 1 / size, product);
        vector_scale(length, 1 / size, direction);
        const Complex share = vector_dot(length, product, residual);
        vector_add(length, share, direction, x);
        vector_add(length, -share, product, residual);
        *left = vector_norm(length, residual) / first;
    }
    bordered->has_factors = directions->len <= SLOW_ITERATIONS;
    return BRIO_SUCCESS;
}

static brio_result attempt(Bordered *bordered, const Matrix *matrix, const Complex *right_side,
                           double reduction, Complex *solution)
{
    const int64_t length = bordered->order + bordered->count;
    g_autofree Complex *x = vector_copy(length, solution);
    double left = 1;
    if (!bordered->has_images)
        BRIO_TRY(find_images(bordered));
    BRIO_TRY(iterate(bordered, matrix, right_side, x, &left));
    if (!(left <= reduction))
        return brio_solve_failed(bordered->problem,
                                 "the matrix is singular in more ways than its modes say.");
    memcpy(solution, x, length * sizeof(Complex));
    return BRIO_SUCCESS;
}

brio_result bordered_solve(Bordered *bordered, const Matrix *matrix, const Complex *right_side,
                           Complex *solution)
{
    brio_result result = BRIO_SOLVE_FAILED;
    if (bordered->has_factors)
        result = attempt(bordered, matrix, right_side, REDUCTION, solution);
    for (size_t i = 0; i < G_N_ELEMENTS(NUDGES) && result == BRIO_SOLVE_FAILED; i++) {
        result = factor(bordered, matrix, NUDGES[i]);
        if (result == BRIO_SUCCESS)
            result = attempt(bordered, matrix, right_side, LEAST_REDUCTION, solution);
    }
    return result;
}
