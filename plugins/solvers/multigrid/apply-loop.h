/* The product of the cells' Jacobian with a vector of `real`s, which its includer defines with TABLES and
 * APPLY.
 *
 * For each cell: gather the coefficients, evaluate the trial factors at the points, multiply by the
 * derivatives, integrate against the tests, and scatter. On a product of lines with n functions a side, the
 * evaluation goes axis by axis, in about d n^(d + 1) steps for n^2d: sum factorisation. */
#include "apply.h"

#include <string.h>

typedef real pack __attribute__((vector_size(32)));
enum { WIDTH = sizeof(pack) / sizeof(real) };

/* The loops unroll where these are constants. The last two are 0 unless the cell is a product. */
typedef struct sizes {
    int dim;
    int function_count;
    int point_count;
    int functions_a_side;
    int points_a_side;
} sizes;

typedef struct vectors {
    const real *x;
    real *y;
} vectors;

static inline int power(int base, int exponent)
{
    return (exponent > 0 ? base : 1) * (exponent > 1 ? base : 1);
}

/* One pass along an axis of an array [outer][line][stride], by a matrix [rows][columns] or its transpose. */
static inline void pass(const real *restrict matrix, int rows, int columns, bool transposed, int stride,
                        int outer, const pack *restrict in, bool adds, pack *restrict out)
{
    const int to = transposed ? columns : rows;
    const int from = transposed ? rows : columns;
    for (int o = 0; o < outer; o++)
        for (int s = 0; s < stride; s++) {
            const pack *line = in + (size_t)o * from * stride + s;
            for (int i = 0; i < to; i++) {
                pack *result = &out[(o * to + i) * stride + s];
                pack sum = matrix[transposed ? i : i * columns] * line[0];
                for (int j = 1; j < from; j++)
                    sum += matrix[transposed ? j * columns + i : i * columns + j] * line[(size_t)j * stride];
                *result = adds ? *result + sum : sum;
            }
        }
}

/* Between the functions and the points, along one axis. Those before it are at the points already. */
static inline void pass_values(const tables *tables, sizes n, int axis, bool back, const pack *in, pack *out)
{
    pass(tables->TABLES.values, n.points_a_side, n.functions_a_side, back, power(n.points_a_side, axis),
         power(n.functions_a_side, n.dim - 1 - axis), in, false, out);
}

/* From the values at the points to their derivative along an axis, or back. */
static inline void pass_slopes(const tables *tables, sizes n, int axis, bool back, const pack *in, bool adds,
                               pack *out)
{
    pass(tables->TABLES.slopes, n.points_a_side, n.points_a_side, back, power(n.points_a_side, axis),
         power(n.points_a_side, n.dim - 1 - axis), in, adds, out);
}

/* From the coefficients in u, which it spoils with the array after it, to factors[kind][point]. */
static inline void evaluate(const tables *tables, sizes n, unsigned kinds, pack *u, pack *factors)
{
    if (!n.points_a_side) {
        for (int kind = 0; kind < KINDS; kind++)
            if (kinds >> kind & 1)
                pass(tables->TABLES.whole[kind], n.point_count, n.function_count, false, 1, 1, u, false,
                     factors + (size_t)kind * n.point_count);
        return;
    }
    pack *spare = u + n.point_count;
    pass_values(tables, n, 0, false, u, n.dim == 1 ? factors : spare);
    if (n.dim > 1)
        pass_values(tables, n, 1, false, spare, n.dim == 2 ? factors : u);
    if (n.dim > 2)
        pass_values(tables, n, 2, false, u, factors);
#pragma GCC unroll 3
    for (int axis = 0; axis < n.dim; axis++)
        if (kinds >> (axis + 1) & 1)
            pass_slopes(tables, n, axis, false, factors, false, factors + (size_t)(axis + 1) * n.point_count);
}

/* The transpose of that. */
static inline void integrate(const tables *tables, sizes n, unsigned kinds, pack *factors, pack *u)
{
    if (!n.points_a_side) {
        memset(u, 0, n.function_count * sizeof(pack));
        for (int kind = 0; kind < KINDS; kind++)
            if (kinds >> kind & 1)
                pass(tables->TABLES.whole[kind], n.point_count, n.function_count, true, 1, 1,
                     factors + (size_t)kind * n.point_count, true, u);
        return;
    }
#pragma GCC unroll 3
    for (int axis = 0; axis < n.dim; axis++) {
        const pack *slopes = factors + (size_t)(axis + 1) * n.point_count;
        const unsigned own = 2U << axis;
        if (kinds & own && kinds & (own - 1))
            pass_slopes(tables, n, axis, true, slopes, true, factors);
        else if (kinds & own)
            pass_slopes(tables, n, axis, true, slopes, false, factors);
    }
    pack *spare = u + n.point_count;
    if (n.dim > 2)
        pass_values(tables, n, 2, true, factors, u);
    if (n.dim > 1)
        pass_values(tables, n, 1, true, n.dim == 2 ? factors : u, spare);
    pass_values(tables, n, 0, true, n.dim == 1 ? factors : spare, u);
}

static inline pack load(const float *numbers)
{
    pack loaded;
    for (int i = 0; i < WIDTH; i++)
        loaded[i] = numbers[i];
    return loaded;
}

/* test(q) = weight_q d(q) trial(q), or that is added. */
static inline void multiply_by(const real *restrict weights, const derivative *d,
                               const float *restrict numbers, int point_count, const pack *restrict trial,
                               bool adds, pack *restrict test)
{
    const pack uniform = load(numbers);
    if (d->is_uniform)
        for (int q = 0; q < point_count; q++)
            test[q] = weights[q] * uniform * trial[q] + (adds ? test[q] : -(pack){0});
    else
        for (int q = 0; q < point_count; q++)
            test[q] =
                weights[q] * load(numbers + (size_t)q * LANES) * trial[q] + (adds ? test[q] : -(pack){0});
}

/* tests_i(q) = weight_q times the sum over j of d_ij(q) trials_j(q). Stores which kinds of tests each
 * component has. */
static inline void multiply(const cell_sum *sum, const batch *batch, int lane, int point_count,
                            const pack *trials, pack *tests, uint8_t *kinds)
{
    const real *weights = sum->tables.TABLES.weights;
    for (const derivative *d = batch->derivatives; d < batch->derivatives + batch->count; d++) {
        const float *numbers = batch->numbers + d->first + lane;
        const pack *trial = trials + (size_t)d->trial * point_count;
        pack *test = tests + (size_t)d->test * point_count;
        if (kinds[d->test / KINDS] >> d->test % KINDS & 1)
            multiply_by(weights, d, numbers, point_count, trial, true, test);
        else
            multiply_by(weights, d, numbers, point_count, trial, false, test);
        kinds[d->test / KINDS] |= 1U << d->test % KINDS;
    }
}

static inline void apply_to_lanes(const chunk *chunk, sizes n, int b, int lane, const vectors *vectors)
{
    const cell_sum *sum = chunk->sum;
    const int components = chunk->cells->components;
    const size_t per_component = (size_t)KINDS * n.point_count;
    pack *trials = chunk->cells->scratch[chunk->worker];
    pack *tests = trials + components * per_component;
    pack *u = tests + components * per_component;
    const real *x = vectors->x;
    real *y = vectors->y;
    const int *places = batch_places(chunk->cells, sum, b) + lane;
    for (int c = 0; c < components; c++) {
        for (int a = 0; a < n.function_count; a++) {
            pack gathered;
            for (int i = 0; i < WIDTH; i++)
                gathered[i] = x[places[(c * n.function_count + a) * LANES + i]];
            u[a] = gathered;
        }
        evaluate(&sum->tables, n, sum->trial_kinds[c], u, trials + c * per_component);
    }
    uint8_t kinds[MOST_COMPONENTS] = {0};
    multiply(sum, &sum->batches[b], lane, n.point_count, trials, tests, kinds);
    for (int c = 0; c < components; c++) {
        if (!kinds[c])
            continue;
        integrate(&sum->tables, n, kinds[c], tests + c * per_component, u);
        for (int a = 0; a < n.function_count; a++)
            for (int i = 0; i < WIDTH; i++)
                y[places[(c * n.function_count + a) * LANES + i]] += u[a][i];
    }
}

static inline void apply_with_sizes(const chunk *chunk, sizes n, const vectors *vectors)
{
    for (int b = chunk->first; b < chunk->end; b++)
        for (int lane = 0; lane < LANES; lane += WIDTH)
            apply_to_lanes(chunk, n, b, lane, vectors);
}

/* Quadratic elements with their usual points have unrolled loops. */
VECTORISED static void apply_to_chunk(const chunk *chunk, void *vectors)
{
    const tables *t = &chunk->sum->tables;
    if (t->dim == 2 && t->functions_a_side == 3 && t->points_a_side == 3)
        apply_with_sizes(chunk, (sizes){2, 9, 9, 3, 3}, vectors);
    else if (t->dim == 3 && t->functions_a_side == 3 && t->points_a_side == 3)
        apply_with_sizes(chunk, (sizes){3, 27, 27, 3, 3}, vectors);
    else
        apply_with_sizes(
            chunk, (sizes){t->dim, t->function_count, t->point_count, t->functions_a_side, t->points_a_side},
            vectors);
}

void APPLY(void *data, real *x, real *y)
{
    const cells *cells = data;
    const sparse *c = &cells->links[0];
    const sparse *r = &cells->links[1];
    for (int k = 0; k < c->row_count; k++) {
        double value = 0;
        for (int64_t at = c->starts[k]; at < c->starts[k + 1]; at++)
            value += c->entries[at] * x[c->columns[at]];
        x[cells->order + k] = (real)value;
    }
    memset(y, 0, cells->length * sizeof(real));
    cells_run(cells, apply_to_chunk, &(vectors){x, y});
    for (int k = 0; k < r->row_count; k++)
        for (int64_t at = r->starts[k]; at < r->starts[k + 1]; at++)
            y[r->columns[at]] += (real)(r->entries[at] * y[cells->order + k]);
    memset(y + cells->order, 0, (cells->length - cells->order) * sizeof(real));
}
