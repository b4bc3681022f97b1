/* With R the roots of the diagonal, M = R A R. The eigenvalues of A lie in a short range that depends on the
 * element alone, so conjugate gradients and polynomials in A converge quickly on any mesh. */
#include "derivatives/mass.h"

#include <math.h>
#include <string.h>

static const double TOLERANCE = 1e-9;
enum { MOST_ITERATIONS = 2000, POWER_ITERATIONS = 12 };

/* A^-1/2 is Chebyshev's interpolant with so many terms, from the largest eigenvalue down by this factor. */
enum { TERMS = 20 };
static const double RANGE = 30;

double array_dot(int64_t count, const double *x, const double *y)
{
    double sum = 0;
    for (int64_t i = 0; i < count; i++)
        sum += x[i] * y[i];
    return sum;
}

static void add_point(void *data, double weight, int count, const int64_t *dofs, const double *shapes)
{
    Mass *mass = data;
    const guint first = mass->columns->len;
    const int64_t end = first + count;
    const double root = sqrt(fabs(weight));
    g_array_set_size(mass->columns, end);
    g_array_set_size(mass->entries, end);
    for (int a = 0; a < count; a++) {
        g_array_index(mass->columns, int32_t, first + a) = (int32_t)dofs[a];
        g_array_index(mass->entries, double, first + a) = root * shapes[a];
    }
    g_array_append_val(mass->starts, end);
    mass->measure += fabs(weight);
}

/* Numbers the dofs that have been met, and scales the columns. */
static void compress(Mass *mass, int64_t dof_count)
{
    int32_t *columns = (int32_t *)mass->columns->data;
    double *entries = (double *)mass->entries->data;
    g_autofree double *diagonal = g_new0(double, dof_count + 1);
    g_autofree int32_t *places = g_new0(int32_t, dof_count + 1);
    for (guint at = 0; at < mass->columns->len; at++)
        diagonal[columns[at]] += entries[at] * entries[at];
    mass->dofs = g_new0(int64_t, dof_count + 1);
    mass->roots = g_new0(double, dof_count + 1);
    for (int64_t dof = 0; dof < dof_count; dof++) {
        if (diagonal[dof] == 0)
            continue;
        places[dof] = (int32_t)mass->count;
        mass->dofs[mass->count] = dof;
        mass->roots[mass->count++] = sqrt(diagonal[dof]);
    }
    for (guint at = 0; at < mass->columns->len; at++) {
        columns[at] = places[columns[at]];
        entries[at] /= mass->roots[columns[at]];
    }
}

brio_result mass_new(brio_discrete *problem, const Inputs *inputs, int field, Mass **made)
{
    g_autoptr(Mass) mass = g_new0(Mass, 1);
    mass->starts = g_array_new(FALSE, TRUE, sizeof(int64_t));
    mass->columns = g_array_new(FALSE, FALSE, sizeof(int32_t));
    mass->entries = g_array_new(FALSE, FALSE, sizeof(double));
    g_array_set_size(mass->starts, 1);
    BRIO_TRY(problem->visit_pinned(problem, inputs->fields[field], add_point, mass));
    g_auto(Scratch) dofs = scratch_new(problem, BRIO_ALL_DOFS);
    compress(mass, scratch_length(&dofs));
    if (mass->count == 0) {
        brio_fail(
            inputs->context, inputs->key,
            "a field stands for its pinned values, but %s has none on a region or a boundary. Give it a "
            "[dirichlet] there.",
            inputs->fields[field]);
        return BRIO_BAD_INPUT;
    }
    *made = g_steal_pointer(&mass);
    return BRIO_SUCCESS;
}

void mass_free(Mass *mass)
{
    g_free(mass->dofs);
    g_free(mass->roots);
    g_array_unref(mass->starts);
    g_array_unref(mass->columns);
    g_array_unref(mass->entries);
    g_free(mass);
}

double *mass_gather(const Mass *mass, brio_discrete *problem, brio_vector *dofs)
{
    const double *all = problem->local_array(problem, dofs, NULL);
    double *x = g_new0(double, mass->count);
    for (int64_t i = 0; i < mass->count; i++)
        x[i] = all[mass->dofs[i]];
    return x;
}

void mass_scatter(const Mass *mass, brio_discrete *problem, double weight, const double *x, brio_vector *dofs)
{
    double *all = problem->local_array(problem, dofs, NULL);
    for (int64_t i = 0; i < mass->count; i++)
        all[mass->dofs[i]] += weight * x[i];
}

/* y = A x */
static void multiply(const Mass *mass, const double *x, double *y)
{
    const int64_t *starts = (const int64_t *)mass->starts->data;
    const int32_t *columns = (const int32_t *)mass->columns->data;
    const double *entries = (const double *)mass->entries->data;
    memset(y, 0, mass->count * sizeof(double));
    for (guint point = 0; point + 1 < mass->starts->len; point++) {
        double value = 0;
        for (int64_t at = starts[point]; at < starts[point + 1]; at++)
            value += entries[at] * x[columns[at]];
        for (int64_t at = starts[point]; at < starts[point + 1]; at++)
            y[columns[at]] += entries[at] * value;
    }
}

static void divide_by_roots(const Mass *mass, double *x)
{
    for (int64_t i = 0; i < mass->count; i++)
        x[i] /= mass->roots[i];
}

/* By conjugate gradients. */
void mass_solve(const Mass *mass, double *x)
{
    const int64_t count = mass->count;
    divide_by_roots(mass, x);
    g_autofree double *residual = g_memdup2(x, count * sizeof(double));
    g_autofree double *direction = g_memdup2(x, count * sizeof(double));
    g_autofree double *product = g_new(double, count);
    memset(x, 0, count * sizeof(double));
    double square = array_dot(count, residual, residual);
    const double goal = TOLERANCE * TOLERANCE * square;
    for (int iteration = 0; iteration < MOST_ITERATIONS && square > goal; iteration++) {
        multiply(mass, direction, product);
        const double step = square / array_dot(count, direction, product);
        for (int64_t i = 0; i < count; i++) {
            x[i] += step * direction[i];
            residual[i] -= step * product[i];
        }
        const double last = square;
        square = array_dot(count, residual, residual);
        for (int64_t i = 0; i < count; i++)
            direction[i] = residual[i] + square / last * direction[i];
    }
    divide_by_roots(mass, x);
}

/* By the power method, with a margin. */
static double bound_eigenvalues(const Mass *mass)
{
    g_autoptr(GRand) generator = g_rand_new_with_seed(1);
    g_autofree double *x = g_new(double, mass->count);
    g_autofree double *product = g_new(double, mass->count);
    for (int64_t i = 0; i < mass->count; i++)
        x[i] = g_rand_double(generator);
    double norm = 1;
    for (int iteration = 0; iteration < POWER_ITERATIONS; iteration++) {
        multiply(mass, x, product);
        norm = sqrt(array_dot(mass->count, product, product));
        for (int64_t i = 0; i < mass->count; i++)
            x[i] = product[i] / norm;
    }
    return 1.3 * norm;
}

/* Of T_k, in the interpolant of (centre + radius t)^-1/2. */
static double chebyshev_coefficient(int k, double centre, double radius)
{
    double sum = 0;
    for (int j = 0; j < TERMS; j++) {
        const double angle = G_PI * (j + 0.5) / TERMS;
        sum += cos(k * angle) / sqrt(centre + radius * cos(angle));
    }
    return (k == 0 ? 1 : 2) * sum / TERMS;
}

/* S = R^-1 A^-1/2. With t = (A - centre) / radius, T_0 = 1, T_1 = t and T_(k+1) = 2 t T_k - T_(k-1). */
void mass_whiten(Mass *mass, bool transposed, double *x)
{
    if (mass->largest == 0)
        mass->largest = bound_eigenvalues(mass);
    const double centre = mass->largest * (1 + 1 / RANGE) / 2;
    const double radius = mass->largest - centre;
    if (transposed)
        divide_by_roots(mass, x);
    g_autofree double *term = g_memdup2(x, mass->count * sizeof(double));
    g_autofree double *before = g_new0(double, mass->count);
    g_autofree double *product = g_new(double, mass->count);
    memset(x, 0, mass->count * sizeof(double));
    for (int k = 0; k < TERMS; k++) {
        const double coefficient = chebyshev_coefficient(k, centre, radius);
        multiply(mass, term, product);
        for (int64_t i = 0; i < mass->count; i++) {
            const double next = (k == 0 ? 1 : 2) * (product[i] - centre * term[i]) / radius - before[i];
            x[i] += coefficient * term[i];
            before[i] = term[i];
            term[i] = next;
        }
    }
    if (!transposed)
        divide_by_roots(mass, x);
}
