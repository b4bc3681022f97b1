/* Arnoldi's method with modified Gram-Schmidt, and Givens rotations for the least squares. */
#include "gmres.h"

#include <glib.h>
#include <math.h>

static double dot(int64_t order, const double *x, const double *y)
{
    double sum = 0;
    for (int64_t i = 0; i < order; i++)
        sum += x[i] * y[i];
    return sum;
}

static void add(int64_t order, double a, const double *x, double *y)
{
    for (int64_t i = 0; i < order; i++)
        y[i] += a * x[i];
}

/* Makes x orthogonal to the basis and of length 1, and adds it. `column` gets its coordinates. */
static void extend(int64_t order, GPtrArray *basis, double *x, double *column)
{
    for (guint j = 0; j < basis->len; j++) {
        column[j] = dot(order, basis->pdata[j], x);
        add(order, -column[j], basis->pdata[j], x);
    }
    const double length = column[basis->len] = sqrt(dot(order, x, x));
    for (int64_t i = 0; length > 0 && i < order; i++)
        x[i] /= length;
    g_ptr_array_add(basis, x);
}

static void rotate(const double rotation[2], double pair[2])
{
    const double first = rotation[0] * pair[0] + rotation[1] * pair[1];
    pair[1] = rotation[0] * pair[1] - rotation[1] * pair[0];
    pair[0] = first;
}

brio_result gmres_solve(const Gmres *gmres, double *b, double *reduction)
{
    const int64_t order = gmres->order;
    const size_t height = gmres->most_steps + 1;
    g_autoptr(GPtrArray) basis = g_ptr_array_new_with_free_func(g_free);
    g_autofree double *triangle = g_new0(double, height *height);
    g_autofree double *rotations = g_new0(double, 2 * height);
    g_autofree double *right = g_new0(double, height);
    extend(order, basis, g_memdup2(b, order * sizeof(double)), right);
    const double first = right[0];
    size_t count = 0;
    for (; count + 1 < height && fabs(right[count]) > gmres->tolerance * first; count++) {
        g_autofree double *image = g_new0(double, order);
        double *column = triangle + count * height;
        BRIO_TRY(gmres->apply(gmres->data, basis->pdata[count], image));
        extend(order, basis, g_steal_pointer(&image), column);
        for (size_t j = 0; j < count; j++)
            rotate(rotations + 2 * j, column + j);
        const double length = hypot(column[count], column[count + 1]);
        rotations[2 * count] = column[count] / length;
        rotations[2 * count + 1] = column[count + 1] / length;
        rotate(rotations + 2 * count, column + count);
        rotate(rotations + 2 * count, right + count);
    }
    *reduction = first == 0 ? 0 : fabs(right[count]) / first;
    memset(b, 0, order * sizeof(double));
    while (count-- > 0) {
        const double *column = triangle + count * height;
        const double coordinate = right[count] / column[count];
        add((int64_t)count, -coordinate, column, right);
        add(order, coordinate, basis->pdata[count], b);
    }
    return BRIO_SUCCESS;
}
