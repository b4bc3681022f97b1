/* Sums, products and norms of sparse complex matrices. */
#include "pencils/matrix.h"

#include <math.h>
#include <string.h>

enum { EQUILIBRATION_SWEEPS = 8 };

/* Within a factor sqrt(2) of the modulus, and cheaper. */
static double size_of(Complex z)
{
    return fabs(creal(z)) + fabs(cimag(z));
}

static int64_t entry_count(const Matrix *matrix)
{
    return matrix ? matrix->starts[matrix->order] : 0;
}

static Matrix *matrix_new(int64_t order, int64_t capacity)
{
    const Matrix matrix = {order, g_new0(int64_t, order + 2), g_new0(int64_t, capacity + 1),
                           vector_new(capacity)};
    return g_memdup2(&matrix, sizeof matrix);
}

void matrix_free(Matrix *matrix)
{
    if (!matrix)
        return;
    g_free(matrix->starts);
    g_free(matrix->columns);
    g_free(matrix->entries);
    g_free(matrix);
}

static Matrix *matrix_with_pattern(int64_t order, const int64_t *starts, const int64_t *columns)
{
    Matrix *matrix = matrix_new(order, starts[order]);
    memcpy(matrix->starts, starts, (order + 1) * sizeof(int64_t));
    if (starts[order] > 0)
        memcpy(matrix->columns, columns, starts[order] * sizeof(int64_t));
    return matrix;
}

brio_result matrix_of_jacobian(brio_discrete *problem, double shift, Matrix **matrix)
{
    brio_jacobian *jacobian = NULL;
    brio_sparse view;
    BRIO_TRY(problem->jacobian(problem, shift, &jacobian));
    BRIO_TRY(problem->view_jacobian(problem, jacobian, &view));
    *matrix = matrix_with_pattern(view.order, view.row_starts, view.columns);
    bool is_finite = true;
    for (int64_t at = 0; at < view.row_starts[view.order]; at++) {
        (*matrix)->entries[at] = view.entries[at];
        is_finite &= isfinite(view.entries[at]);
    }
    problem->free_jacobian(problem, jacobian);
    if (!is_finite)
        return brio_solve_failed(
            problem,
            "the Jacobian is NaN or infinite. Look for a formula that has no derivative at this state.");
    return BRIO_SUCCESS;
}

static bool contains_pattern(const Matrix *matrix, const Matrix *other)
{
    for (int64_t row = 0; row < matrix->order; row++) {
        int64_t at = matrix->starts[row];
        for (int64_t k = other->starts[row]; k < other->starts[row + 1]; k++) {
            while (at < matrix->starts[row + 1] && matrix->columns[at] < other->columns[k])
                at++;
            if (at == matrix->starts[row + 1] || matrix->columns[at] != other->columns[k])
                return false;
        }
    }
    return true;
}

/* A copy of the first matrix, with zeros where only the second has entries. */
static Matrix *widen(const Matrix *a, const Matrix *b)
{
    Matrix *wide = matrix_new(a->order, entry_count(a) + entry_count(b));
    int64_t count = 0;
    for (int64_t row = 0; row < a->order; row++) {
        int64_t i = a->starts[row];
        int64_t j = b->starts[row];
        while (i < a->starts[row + 1] || j < b->starts[row + 1]) {
            const int64_t in_a = i < a->starts[row + 1] ? a->columns[i] : INT64_MAX;
            const int64_t in_b = j < b->starts[row + 1] ? b->columns[j] : INT64_MAX;
            wide->columns[count] = MIN(in_a, in_b);
            wide->entries[count++] = in_a <= in_b ? a->entries[i] : 0;
            i += in_a <= in_b;
            j += in_b <= in_a;
        }
        wide->starts[row + 1] = count;
    }
    return wide;
}

void matrix_add(Matrix **sum, Complex a, const Matrix *added)
{
    if (!added)
        return;
    if (!*sum)
        *sum = matrix_with_pattern(added->order, added->starts, added->columns);
    if (!contains_pattern(*sum, added)) {
        g_autoptr(Matrix) narrow = *sum;
        *sum = widen(narrow, added);
    }
    for (int64_t row = 0; row < added->order; row++) {
        int64_t at = (*sum)->starts[row];
        for (int64_t k = added->starts[row]; k < added->starts[row + 1]; k++) {
            while ((*sum)->columns[at] < added->columns[k])
                at++;
            (*sum)->entries[at] += a * added->entries[k];
        }
    }
}

void matrix_prune(Matrix **pruned, double least)
{
    Matrix *matrix = *pruned;
    int64_t count = 0;
    int64_t at = 0;
    for (int64_t row = 0; matrix && row < matrix->order; row++) {
        for (; at < matrix->starts[row + 1]; at++) {
            matrix->columns[count] = matrix->columns[at];
            matrix->entries[count] = matrix->entries[at];
            count += size_of(matrix->entries[at]) > least;
        }
        matrix->starts[row + 1] = count;
    }
    if (count == 0)
        g_clear_pointer(pruned, matrix_free);
}

Matrix *matrix_adjoint(const Matrix *matrix)
{
    Matrix *adjoint = matrix_new(matrix->order, entry_count(matrix));
    /* Counted two places on, the starts are one place on, and move into place as the rows fill. */
    for (int64_t at = 0; at < entry_count(matrix); at++)
        adjoint->starts[matrix->columns[at] + 2]++;
    for (int64_t row = 0; row < matrix->order; row++)
        adjoint->starts[row + 2] += adjoint->starts[row + 1];
    for (int64_t row = 0; row < matrix->order; row++)
        for (int64_t at = matrix->starts[row]; at < matrix->starts[row + 1]; at++) {
            const int64_t place = adjoint->starts[matrix->columns[at] + 1]++;
            adjoint->columns[place] = row;
            adjoint->entries[place] = conj(matrix->entries[at]);
        }
    return adjoint;
}

void matrix_multiply(const Matrix *matrix, Complex a, const Complex *x, Complex *y)
{
    for (int64_t row = 0; matrix && row < matrix->order; row++) {
        Complex sum = 0;
        for (int64_t at = matrix->starts[row]; at < matrix->starts[row + 1]; at++)
            sum += matrix->entries[at] * x[matrix->columns[at]];
        y[row] += a * sum;
    }
}

void matrix_multiply_adjoint(const Matrix *matrix, Complex a, const Complex *x, Complex *y)
{
    for (int64_t row = 0; matrix && row < matrix->order; row++) {
        const Complex factor = a * x[row];
        for (int64_t at = matrix->starts[row]; at < matrix->starts[row + 1]; at++)
            y[matrix->columns[at]] += conj(matrix->entries[at]) * factor;
    }
}

double matrix_row_norm(const Matrix *matrix, int64_t row, const double *weights)
{
    if (!matrix)
        return 0;
    double sum = 0;
    for (int64_t at = matrix->starts[row]; at < matrix->starts[row + 1]; at++)
        sum += size_of(matrix->entries[at]) * (weights ? weights[matrix->columns[at]] : 1);
    return sum;
}

double matrix_largest_entry(const Matrix *matrix)
{
    double largest = 0;
    for (int64_t at = 0; at < entry_count(matrix); at++)
        largest = MAX(largest, size_of(matrix->entries[at]));
    return largest;
}

bool matrix_is_real(const Matrix *matrix)
{
    for (int64_t at = 0; at < entry_count(matrix); at++)
        if (cimag(matrix->entries[at]) != 0)
            return false;
    return true;
}

/* Ruiz's equilibration: each sweep divides rows and columns by the roots of their largest entries. */
double *matrix_column_scales(const Matrix *matrix)
{
    const int64_t order = matrix->order;
    double *scales = g_new(double, 2 * order + 1); /* of the columns, and then of the rows */
    for (int64_t i = 0; i < 2 * order; i++)
        scales[i] = 1;
    for (int sweep = 0; sweep < EQUILIBRATION_SWEEPS; sweep++) {
        g_autofree double *largest = g_new0(double, 2 * order + 1);
        for (int64_t row = 0; row < order; row++)
            for (int64_t at = matrix->starts[row]; at < matrix->starts[row + 1]; at++) {
                const int64_t column = matrix->columns[at];
                const double size = scales[order + row] * size_of(matrix->entries[at]) * scales[column];
                largest[column] = MAX(largest[column], size);
                largest[order + row] = MAX(largest[order + row], size);
            }
        for (int64_t i = 0; i < 2 * order; i++)
            scales[i] /= largest[i] > 0 ? sqrt(largest[i]) : 1;
    }
    return scales;
}
