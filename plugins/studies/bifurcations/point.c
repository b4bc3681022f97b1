/* Setting a critical point up: its modes, and the borders that are made of them. */
#include "bifurcations/point.h"

#include <math.h>
#include <string.h>

/* Inverse iterations that take random vectors to the modes. */
enum { SEEDINGS = 3 };
/* The span of a parameter is at least this share of its value, so that differences are not all rounding. */
static const double LEAST_SPAN = 1e-3;

void point_free(Point *point)
{
    if (!point)
        return;
    for (int k = 0; k < MOST_BORDERS; k++) {
        g_free(point->modes[k]);
        g_free(point->columns[k]);
        g_free(point->rows[k]);
    }
    for (int j = 0; j < COORDINATES; j++)
        g_free(point->drifts[j]);
    g_free(point->state);
    g_free(point->origin);
    g_free(point->sizes);
    g_free(point->left);
    pencil_free(point->pencil);
    bordered_free(point->bordered);
    bordered_free(point->adjoint);
    g_free(point);
}

/* The sum of conj(x_i) y_i / size_i^2. */
static Complex overlap(const Point *point, const Complex *x, const Complex *y)
{
    Complex sum = 0;
    for (int64_t i = 0; i < point->order; i++)
        sum += conj(x[i]) * y[i] / (point->sizes[i] * point->sizes[i]);
    return sum;
}

static double length_of(const Point *point, const Complex *x)
{
    return sqrt(creal(overlap(point, x, x)));
}

double point_mode_cosine(const Point *point)
{
    double square = 0;
    for (int64_t i = 0; i < point->order; i++)
        square += pow(cabs(point->rows[0][i]) * point->sizes[i], 2);
    return 1 / (sqrt(square) * length_of(point, point->modes[0]));
}

/* Makes the modes orthogonal, and C such that C^H V = I. */
static void make_rows(Point *point)
{
    for (int k = 0; k < point->count; k++) {
        Complex *mode = point->modes[k];
        for (int j = 0; j < k; j++)
            vector_add(point->order, -vector_dot(point->order, point->rows[j], mode), point->modes[j], mode);
        const double square = creal(overlap(point, mode, mode));
        for (int64_t i = 0; i < point->order; i++)
            point->rows[k][i] = mode[i] / (square * point->sizes[i] * point->sizes[i]);
    }
}

/* [Q^H C; B^H 0] (W, G^H) = (0, 1) gives the left vector W. The new B is along it, with W^H B = 1. */
static brio_result make_column_of_left(Point *point, const Matrix *matrix, const Matrix *typical)
{
    const int64_t n = point->order;
    g_autoptr(Matrix) turned = matrix_adjoint(matrix);
    g_autoptr(Matrix) turned_typical = matrix_adjoint(typical);
    g_autoptr(GArray) array = g_array_set_size(g_array_new(FALSE, TRUE, sizeof(double)), n + 1);
    double *sizes = (double *)array->data;
    g_autofree Complex *unit = vector_new(n + 1);
    unit[n] = 1;
    for (int64_t i = 0; i < n; i++) {
        const double size = matrix_row_norm(typical, i, point->sizes);
        sizes[i] = size > 0 ? 1 / size : 1;
    }
    if (!point->adjoint) {
        point->adjoint = bordered_new(point->owner, n, 1);
        point->left = vector_new(n + 1);
        for (int64_t i = 0; i < n; i++)
            point->columns[0][i] = point->modes[0][i] / (point->sizes[i] * sizes[i]);
    }
    bordered_set(point->adjoint, point->rows, point->columns, turned_typical, sizes);
    BRIO_TRY(point_pass_on(point, bordered_solve(point->adjoint, turned, unit, point->left)));
    for (int64_t i = 0; i < n; i++)
        point->columns[0][i] = point->left[i] / (sizes[i] * sizes[i]);
    vector_scale(n, 1 / creal(vector_dot(n, point->left, point->columns[0])), point->columns[0]);
    return BRIO_SUCCESS;
}

/* A value of s that is near the point's, but is no eigenvalue. */
static Complex beside(const Point *point)
{
    return point->landmark.rate + I * point->x.at[FREQUENCY];
}

/* With B = Q'(s) V, G is about the distance of the eigenvalues from s. That B fails where an eigenvalue is
 * defective, and a fold may have no Q'. */
static brio_result make_borders(Point *point)
{
    g_autoptr(Matrix) matrix = pencil_at(point->pencil, I * point->x.at[FREQUENCY]);
    g_autoptr(Matrix) typical = pencil_at(point->pencil, beside(point));
    make_rows(point);
    if (point->landmark.kind == FOLD || point->landmark.is_collision != 0) {
        BRIO_TRY(make_column_of_left(point, matrix, typical));
    } else {
        for (int k = 0; k < point->count; k++) {
            memset(point->columns[k], 0, point->order * sizeof(Complex));
            pencil_multiply_slope(point->pencil, beside(point), 1, point->modes[k], point->columns[k]);
        }
    }
    bordered_set(point->bordered, point->columns, point->rows, typical, point->sizes);
    return point_find_modes(point, matrix);
}

/* Makes borders of the present modes, and solves for the state, from which the amplitudes are counted. */
static brio_result centre(Point *point)
{
    const int64_t n = point->unknown_count;
    BRIO_TRY(make_borders(point));
    memcpy(point->origin, point->state, n * sizeof(Complex));
    for (int k = 0; point->holds_amplitudes && k < point->count; k++)
        memcpy(point->drifts[AMPLITUDE + k], point->modes[k], n * sizeof(Complex));
    g_clear_pointer(&point->pencil, pencil_free);
    return point_move(point, point->x);
}

/* The modes of a real matrix come with any phase, or as complex mixtures. This takes the longest of their
 * real and imaginary parts, then the longest of what is left across that, and so on. */
static void take_real_modes(Point *point, Complex *const *modes)
{
    const int64_t n = point->order;
    g_autoptr(GPtrArray) parts = g_ptr_array_new_with_free_func(g_free);
    for (int j = 0; j < 2 * point->count; j++) {
        Complex *part = vector_new(n);
        for (int64_t i = 0; i < n; i++)
            part[i] = j % 2 ? cimag(modes[j / 2][i]) : creal(modes[j / 2][i]);
        g_ptr_array_add(parts, part);
    }
    for (int k = 0; k < point->count; k++) {
        Complex *mode = point->modes[k];
        for (guint j = 0; j < parts->len; j++)
            if (length_of(point, parts->pdata[j]) > length_of(point, mode))
                memcpy(mode, parts->pdata[j], n * sizeof(Complex));
        for (guint j = 0; j < parts->len; j++)
            vector_add(n, -overlap(point, mode, parts->pdata[j]) / overlap(point, mode, mode), mode,
                       parts->pdata[j]);
    }
}

static brio_result seed(Point *point, Complex *const *modes)
{
    const int64_t n = point->order;
    for (int k = 0; k < point->count; k++) {
        g_autofree Complex *random = vector_random(n, 1 + k);
        point->modes[k] = vector_new(n + point->count);
        point->columns[k] = vector_new(n);
        point->rows[k] = vector_new(n);
        for (int64_t i = 0; i < n && !(modes && point->holds_amplitudes); i++)
            point->modes[k][i] = modes ? modes[k][i] : random[i] * point->sizes[i];
    }
    if (modes && point->holds_amplitudes)
        take_real_modes(point, modes);
    for (int seeding = 0; !modes && seeding < SEEDINGS; seeding++) {
        BRIO_TRY(make_borders(point));
        for (int k = 0; k < point->count; k++)
            vector_scale(n + point->count, 1 / length_of(point, point->modes[k]), point->modes[k]);
    }
    return BRIO_SUCCESS;
}

static brio_result read_state(Point *point)
{
    brio_discrete *problem = point->problem;
    g_auto(Scratch) state = scratch_new(problem, BRIO_UNKNOWNS);
    point->unknown_count = scratch_length(&state);
    point->state = vector_new(point->unknown_count + point->count);
    point->origin = vector_new(point->unknown_count);
    problem->get(problem, 0, state.vector);
    vector_take(problem, 1, state.vector, point->state);
    for (int j = 0; j < COORDINATES; j++) {
        point->scales.at[j] = 1;
        point->drifts[j] = j < AMPLITUDE + point->count ? vector_new(point->unknown_count) : NULL;
    }
    for (int j = FIRST; j <= SECOND && point->parameters[j]; j++)
        BRIO_TRY(problem->value(problem, point->parameters[j], &point->x.at[j]));
    point->x.at[FREQUENCY] = point->landmark.frequency;
    point->scales.at[FIRST] = fmax(point->landmark.span, LEAST_SPAN * fabs(point->x.at[FIRST]));
    if (point->landmark.kind == HOPF)
        point->scales.at[FREQUENCY] = point->landmark.rate;
    return BRIO_SUCCESS;
}

brio_result point_new(brio_discrete *problem, const char *first, const char *second, Landmark landmark,
                      Complex *const *modes, Point **made)
{
    g_autoptr(Point) point = g_new0(Point, 1);
    *point = (Point){.problem = problem,
                     .parameters = {first, second},
                     .landmark = landmark,
                     .count = (int)landmark.multiplicity};
    BRIO_TRY(read_state(point));
    BRIO_TRY(point_make_pencil(point, landmark.kind == FOLD));
    point->holds_amplitudes = landmark.kind != HOPF && point->owner == problem;
    point->is_free[FIRST] = true;
    point->is_free[FREQUENCY] = landmark.kind == HOPF;
    for (int k = 0; k < point->count; k++)
        point->is_free[AMPLITUDE + k] = point->holds_amplitudes;

    g_autoptr(Matrix) typical = pencil_at(point->pencil, beside(point));
    point->sizes = matrix_column_scales(typical);
    point->bordered = bordered_new(point->owner, point->order, point->count);
    BRIO_TRY(seed(point, modes));
    BRIO_TRY(centre(point));
    if (point->holds_amplitudes)
        BRIO_TRY(point_find_amplitude(point));
    *made = g_steal_pointer(&point);
    return BRIO_SUCCESS;
}
