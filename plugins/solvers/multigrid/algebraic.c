/* Galerkin's coarse matrices P' A P, and a W-cycle with Gauss-Seidel smoothing. */
#include "algebraic.h"

#include "aggregation.h"

#include <math.h>
#include <string.h>

/* A matrix up to this order is factored. */
enum { COARSEST_ORDER = 300 };

/* A level, which owns those below it. */
struct algebraic_levels {
    sparse *matrix;
    float *inverse_diagonal;
    sparse prolongation;
    sparse coarse_matrix;
    double *coarse_b;
    double *coarse_x;
    algebraic_levels *coarse; /* NULL on the coarsest */

    /* On that, the matrix in full as the direct solver sees it. */
    const direct_solver *direct;
    brio_matrix full;
};

float *invert_diagonal(brio_context *context, int count, const double *diagonal)
{
    g_autofree float *inverse = g_new0(float, count + 1);
    for (int i = 0; i < count; i++) {
        inverse[i] = (float)(1 / diagonal[i]);
        if (!isnormal(inverse[i])) {
            brio_fail(context, NULL,
                      "the matrix has %g on its diagonal, which multigrid cannot smooth. Use another solver.",
                      diagonal[i]);
            return NULL;
        }
    }
    return g_steal_pointer(&inverse);
}

static bool factor_coarsest(algebraic_levels *level)
{
    static const brio_block block = {.name = "", .role = "", .components = 1};
    static const int first_block[COARSEST_ORDER] = {0};
    const sparse *a = level->matrix;
    const int64_t n = a->row_count;
    int64_t *starts = g_new0(int64_t, n + 1);
    int64_t *columns = g_new0(int64_t, n * n + 1);
    double *entries = g_new0(double, n *n + 1);
    for (int64_t row = 0; row < n; row++) {
        starts[row + 1] = (row + 1) * n;
        for (int64_t column = 0; column < n; column++)
            columns[row * n + column] = column;
        for (int64_t at = a->starts[row]; at < a->starts[row + 1]; at++)
            entries[row * n + a->columns[at]] = a->entries[at];
    }
    level->full = (brio_matrix){.size = sizeof(brio_matrix),
                                .order = n,
                                .row_count = n,
                                .row_starts = starts,
                                .columns = columns,
                                .entries = entries,
                                .rank_count = 1,
                                .block_count = 1,
                                .blocks = &block,
                                .row_blocks = first_block,
                                .row_components = first_block};
    const direct_solver *direct = level->direct;
    return direct->functions->analyse(direct->self, &level->full) == BRIO_OK &&
           direct->functions->factor(direct->self, &level->full) == BRIO_OK;
}

static bool coarsen(algebraic_levels *level, const motions *fine)
{
    const int order = level->matrix->row_count;
    g_autofree double *diagonal = sparse_diagonal(level->matrix);
    level->inverse_diagonal = invert_diagonal(level->direct->context, order, diagonal);
    if (!level->inverse_diagonal)
        return false;
    motions coarse;
    level->prolongation = smoothed_prolongation(level->matrix, level->inverse_diagonal, fine, &coarse);
    if (coarse.row_count < order) {
        g_auto(sparse) restriction = sparse_transpose(&level->prolongation);
        g_auto(sparse) product = sparse_product(level->matrix, &level->prolongation);
        level->coarse_matrix = sparse_product(&restriction, &product);
        level->coarse_b = g_new0(double, coarse.row_count + 1);
        level->coarse_x = g_new0(double, coarse.row_count + 1);
        level->coarse = algebraic_levels_new(&level->coarse_matrix, &coarse, level->direct);
    } else {
        brio_fail(level->direct->context, NULL, "multigrid finds no coarser level. Use another solver.");
    }
    motions_clear(&coarse);
    return level->coarse != NULL;
}

algebraic_levels *algebraic_levels_new(sparse *matrix, const motions *motions, const direct_solver *direct)
{
    algebraic_levels *level = g_new0(algebraic_levels, 1);
    level->matrix = matrix;
    level->direct = direct;
    if (!(matrix->row_count <= COARSEST_ORDER ? factor_coarsest(level) : coarsen(level, motions)))
        g_clear_pointer(&level, algebraic_levels_free);
    return level;
}

void algebraic_levels_free(algebraic_levels *levels)
{
    g_clear_pointer(&levels->coarse, algebraic_levels_free);
    g_free(levels->inverse_diagonal);
    sparse_clear(&levels->prolongation);
    sparse_clear(&levels->coarse_matrix);
    g_free(levels->coarse_b);
    g_free(levels->coarse_x);
    g_free((void *)levels->full.row_starts);
    g_free((void *)levels->full.columns);
    g_free((void *)levels->full.entries);
    g_free(levels);
}

static void relax(const algebraic_levels *level, int row, const double *b, double *x)
{
    x[row] += level->inverse_diagonal[row] * (b[row] - sparse_row_times(level->matrix, row, x));
}

/* Improves x by a sweep forwards, the coarse correction P A_c^-1 P' (b - A x), and a sweep backwards. */
static void improve(const algebraic_levels *level, const double *b, double *x)
{
    const int order = level->matrix->row_count;
    const sparse *p = &level->prolongation;
    if (!level->coarse) {
        int iterations = 0;
        level->direct->functions->solve(level->direct->self, b, x, 0, &iterations);
        return;
    }
    for (int row = 0; row < order; row++)
        relax(level, row, b, x);
    memset(level->coarse_b, 0, p->column_count * sizeof(double));
    memset(level->coarse_x, 0, p->column_count * sizeof(double));
    for (int row = 0; row < order; row++) {
        const double residual = b[row] - sparse_row_times(level->matrix, row, x);
        for (int64_t at = p->starts[row]; at < p->starts[row + 1]; at++)
            level->coarse_b[p->columns[at]] += p->entries[at] * residual;
    }
    const bool is_cheap = 3 * level->coarse_matrix.starts[p->column_count] < level->matrix->starts[order];
    for (int visit = 0; visit < (is_cheap && level->coarse->coarse ? 2 : 1); visit++)
        improve(level->coarse, level->coarse_b, level->coarse_x);
    for (int row = 0; row < order; row++)
        x[row] += sparse_row_times(p, row, level->coarse_x);
    for (int row = order - 1; row >= 0; row--)
        relax(level, row, b, x);
}

void algebraic_cycle(void *levels, double *b, double *x)
{
    memset(x, 0, ((const algebraic_levels *)levels)->matrix->row_count * sizeof(double));
    improve(levels, b, x);
}
