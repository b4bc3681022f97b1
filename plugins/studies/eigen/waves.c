/* The pencil of a normal mode exp(i k z) or exp(i m theta).
 *
 * The kernel gives real pencils for disturbances exp(w z), as a polynomial in w. Lagrange's formula takes
 * that from real nodes w_j to w = i k. */
#include "eigen.h"

#include <math.h>

/* The two readings differ in a row if they do by this share of its terms; and in all, if so many rows do. */
static const double ROW_TOLERANCE = 1e-6;
static const double MOST_ODD_ROWS = 0.05;

static brio_result read_wave(const Eigen *eigen, brio_discrete *problem, brio_variant *reading, double *wave)
{
    double m = 0;
    double k = 0;
    if (eigen->azimuthal)
        BRIO_TRY(problem->value(problem, eigen->azimuthal, &m));
    if (eigen->wavenumber)
        BRIO_TRY(problem->value(problem, eigen->wavenumber, &k));
    const char *key = k != 0 ? "wavenumber" : "azimuthal";
    if (m != round(m) || fabs(m) > 1e6 || !isfinite(k))
        brio_fail(eigen->context, key, "%s is %g, but must be a %s number.", key, k != 0 ? k : m,
                  k != 0 ? "finite" : "whole");
    else if (m != 0 && k != 0)
        brio_fail(eigen->context, key, "a mode has \"azimuthal\" or \"wavenumber\", not both. Remove one.");
    else {
        *reading = (brio_variant){sizeof *reading, 0, m != 0 ? BRIO_SPAN_ANGLE : BRIO_SPAN_Z, (int)fabs(m)};
        *wave = m + k;
        return BRIO_SUCCESS;
    }
    return BRIO_BAD_INPUT;
}

/* Takes the unknowns of one reading to those of the other that are the same dofs. */
static void carry(brio_discrete *from, const Complex *x, brio_discrete *to, Complex *y)
{
    g_auto(Scratch) given = scratch_new(from, BRIO_UNKNOWNS);
    g_auto(Scratch) given_dofs = scratch_new(from, BRIO_ALL_DOFS);
    g_auto(Scratch) taken = scratch_new(to, BRIO_UNKNOWNS);
    g_auto(Scratch) taken_dofs = scratch_new(to, BRIO_ALL_DOFS);
    vector_put(from, 1, x, given.vector);
    from->copy(from, given_dofs.vector, given.vector);
    const double *source = scratch_entries(&given_dofs);
    double *target = scratch_entries(&taken_dofs);
    brio_field_view a = {.size = sizeof a};
    brio_field_view b = {.size = sizeof b};
    for (int f = 0; from->view_field(from, f, &a) && to->view_field(to, f, &b); f++)
        for (int64_t node = 0; node < a.count / a.components; node++)
            for (int c = 0; c < MIN(a.components, b.components); c++)
                target[b.first + node * b.components + c] = source[a.first + node * a.components + c];
    to->copy(to, taken.vector, taken_dofs.vector);
    vector_take(to, 1, taken.vector, y);
}

/* With no wave, the three-dimensional Jacobian must be the plane one. It is not if the file has terms of its
 * own for the third dimension. */
static brio_result compare_readings(const Eigen *eigen, brio_discrete *problem)
{
    g_autoptr(Matrix) plane = NULL;
    g_autoptr(Matrix) solid = NULL;
    BRIO_TRY(matrix_of_jacobian(problem, 0, &plane));
    eigen->variant->set_wave(eigen->variant, 0);
    BRIO_TRY(eigen_pass_on(problem, eigen->variant, matrix_of_jacobian(eigen->variant, 0, &solid)));
    g_autofree Complex *random = vector_random(plane->order, 1);
    g_autofree Complex *x = vector_new(plane->order);
    g_autofree Complex *solid_x = vector_new(solid->order);
    g_autofree Complex *solid_y = vector_new(solid->order);
    g_autofree Complex *difference = vector_new(plane->order);
    carry(problem, random, eigen->variant, solid_x);
    carry(eigen->variant, solid_x, problem, x);
    matrix_multiply(solid, 1, solid_x, solid_y);
    carry(eigen->variant, solid_y, problem, difference);
    matrix_multiply(plane, -1, x, difference);
    double odd_rows = 0;
    for (int64_t row = 0; row < plane->order; row++)
        odd_rows += x[row] != 0 && cabs(difference[row]) > ROW_TOLERANCE * matrix_row_norm(plane, row, NULL);
    if (odd_rows > MOST_ODD_ROWS * (double)plane->order + 30)
        brio_warn(
            eigen->context, eigen->reading.span == BRIO_SPAN_Z ? "wavenumber" : "azimuthal",
            "the equations in three dimensions do not reduce to those that were solved, so these modes may "
            "be "
            "wrong. Write \"coordinates = axisymmetric\" in [mesh], and leave out any terms for the axis.");
    return BRIO_SUCCESS;
}

static brio_result follow_state(Eigen *eigen, brio_discrete *problem, brio_variant reading)
{
    const bool is_new = !eigen->variant || reading.span != eigen->reading.span ||
                        reading.azimuthal != eigen->reading.azimuthal;
    if (is_new) {
        eigen_forget(eigen);
        problem->free_variant(problem, g_steal_pointer(&eigen->variant));
        eigen->reading = reading;
        BRIO_TRY(problem->new_variant(problem, &reading, &eigen->variant));
    }
    BRIO_TRY(eigen_pass_on(problem, eigen->variant, eigen->variant->take_state(eigen->variant, problem)));
    return is_new ? compare_readings(eigen, problem) : BRIO_SUCCESS;
}

/* The nodes are w_j = k j / n, for j from -n to n. Equations give degree 4 at most, and the axis 2 more. */
static brio_result interpolate(brio_discrete *variant, double k, int n, Pencil *sum)
{
    for (int j = -n; j <= n; j++) {
        Complex weight = 1;
        for (int other = -n; other <= n; other++)
            weight *= other == j ? 1 : (I * (double)n - other) / (j - other);
        variant->set_wave(variant, k * j / n);
        g_autoptr(Pencil) node = NULL;
        BRIO_TRY(pencil_of_state(variant, &node));
        pencil_add(sum, weight, node);
    }
    return BRIO_SUCCESS;
}

brio_result eigen_make_pencil(void *self, brio_discrete *problem, Pencil **pencil)
{
    Eigen *eigen = self;
    brio_variant reading = {0};
    BRIO_TRY(read_wave(eigen, problem, &reading, &eigen->wave));
    if (eigen->wave == 0)
        return pencil_of_state(problem, pencil);
    BRIO_TRY(follow_state(eigen, problem, reading));
    g_autoptr(Pencil) sum = pencil_new(eigen->variant);
    BRIO_TRY(eigen_pass_on(problem, eigen->variant,
                           interpolate(eigen->variant, eigen->wave, reading.azimuthal == 1 ? 3 : 2, sum)));
    *pencil = g_steal_pointer(&sum);
    return BRIO_SUCCESS;
}
