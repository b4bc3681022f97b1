/* Multigrid for elliptic equations, inside conjugate gradients or BiCGStab.
 *
 *     the cells' own functions     never assembled      cells.h, apply.h, cycle.h
 *     their vertices               assembled            vertices.h
 *     aggregates, level by level   assembled            aggregation.h, algebraic.h
 *
 * A matrix that comes assembled takes the place of the vertices'. */
#include "../common.h"
#include "apply.h"
#include "cycle.h"
#include "derivatives.h"

typedef struct multigrid {
    direct_solver direct;
    int most_iterations;

    /* For one pattern: the first two, or the last. */
    cells *cells;
    vertices *vertices;
    bool is_held; /* it has been seen to resist rigid motions */
    sparse assembled;

    /* For one matrix, of which the system has `scale` times. */
    double scale;
    bool symmetric;
    linear_system system;
    float *inverse_diagonal;
    algebraic_levels *levels;
    cycle *cycle;
} multigrid;

static void forget_entries(multigrid *solver)
{
    g_clear_pointer(&solver->cycle, cycle_free);
    g_clear_pointer(&solver->levels, algebraic_levels_free);
    g_clear_pointer(&solver->inverse_diagonal, g_free);
    sparse_clear(&solver->assembled);
    solver->system = (linear_system){0};
}

static void forget_pattern(multigrid *solver)
{
    forget_entries(solver);
    g_clear_pointer(&solver->vertices, vertices_free);
    g_clear_pointer(&solver->cells, cells_free);
    solver->is_held = false;
}

static bool accept_cells(void *self, const brio_cell_jacobian *jacobian)
{
    multigrid *solver = self;
    const brio_block *field = jacobian->rows->blocks;
    cells *cells = field->continuity == BRIO_C0 && field->degree > 1 ? cells_new(jacobian) : NULL;
    vertices *vertices = cells ? vertices_new(cells) : NULL;
    if (!vertices) {
        g_clear_pointer(&cells, cells_free);
        return false;
    }
    forget_pattern(solver);
    solver->cells = cells;
    solver->vertices = vertices;
    return true;
}

static bool take_diagonal(multigrid *solver, double *diagonal)
{
    cells *cells = solver->cells;
    g_autofree double *scaled = g_new0(double, cells->length);
    take_derivatives(cells, scaled);
    solver->scale = cells->scale;
    for (int i = 0; i < cells->order; i++)
        diagonal[i] = scaled[i] / cells->scale;
    solver->inverse_diagonal = invert_diagonal(solver->direct.context, cells->order, scaled);
    return solver->inverse_diagonal != NULL;
}

static brio_status factor_cells(void *self, const brio_cell_jacobian *jacobian, double *diagonal)
{
    multigrid *solver = self;
    cells *cells = solver->cells;
    forget_entries(solver);
    if (!take_diagonal(solver, diagonal))
        return BRIO_FAILED;
    linear_system system = {cells->order, cells->length, solver->inverse_diagonal, apply_in_double, cells,
                            cycle_run,    NULL};
    solver->is_held = solver->is_held || resists_rigid_motions(&system, jacobian->rows);
    if (!solver->is_held)
        return brio_fail(solver->direct.context, NULL, "the body seems free to turn.");
    vertices_assemble(solver->vertices, cells);
    solver->levels =
        algebraic_levels_new(&solver->vertices->matrix, &solver->vertices->motions, &solver->direct);
    if (!solver->levels)
        return BRIO_FAILED;
    solver->symmetric = is_symmetric(&system);
    system.preconditioner = solver->cycle = cycle_new(&system, solver->vertices, solver->levels);
    solver->system = system;
    return BRIO_OK;
}

static void multiply(void *self, const double *x, double *product)
{
    const multigrid *solver = self;
    g_autofree double *from = g_new0(double, solver->cells->length);
    g_autofree double *to = g_new(double, solver->cells->length);
    memcpy(from, x, solver->cells->order * sizeof(double));
    apply_in_double(solver->cells, from, to);
    for (int i = 0; i < solver->cells->order; i++)
        product[i] = to[i] / solver->scale;
}

static brio_status analyse(void *self, G_GNUC_UNUSED const brio_matrix *matrix)
{
    forget_pattern(self);
    return BRIO_OK;
}

static bool may_be_elliptic(const brio_matrix *matrix)
{
    for (int b = 0; b < matrix->block_count; b++)
        if (has_role(&matrix->blocks[b], "pressure"))
            return false;
    return true;
}

static void copy_matrix(multigrid *solver, const brio_matrix *matrix)
{
    const double first = fabs(diagonal_entry(matrix, 0));
    solver->scale = isnormal(first) ? ldexp(1, -ilogb(first)) : 1;
    solver->assembled = sparse_new((int)matrix->order, (int)matrix->order);
    sparse_reserve(&solver->assembled, entry_count(matrix));
    for (int row = 0; row < matrix->order; row++) {
        sparse_begin_row(&solver->assembled, row);
        for (int64_t at = matrix->row_starts[row]; at < matrix->row_starts[row + 1]; at++)
            sparse_append(&solver->assembled, row, (int)matrix->columns[at],
                          solver->scale * matrix->entries[at]);
    }
}

static brio_status factor(void *self, const brio_matrix *matrix)
{
    multigrid *solver = self;
    const int order = (int)matrix->order;
    forget_pattern(solver);
    if (order == 0)
        return BRIO_OK;
    if (!may_be_elliptic(matrix))
        return brio_fail(solver->direct.context, "plugin",
                         "it is for elliptic equations without a pressure. Use belos, or a direct solver.");
    copy_matrix(solver, matrix);
    g_autofree double *diagonal = sparse_diagonal(&solver->assembled);
    solver->inverse_diagonal = invert_diagonal(solver->direct.context, order, diagonal);
    if (!solver->inverse_diagonal)
        return BRIO_FAILED;
    motions motions = motions_of_rows(matrix, order, NULL);
    solver->levels = algebraic_levels_new(&solver->assembled, &motions, &solver->direct);
    motions_clear(&motions);
    if (!solver->levels)
        return BRIO_FAILED;
    solver->system = (linear_system){
        order,           order,         solver->inverse_diagonal, sparse_multiply, &solver->assembled,
        algebraic_cycle, solver->levels};
    solver->symmetric = matrix->symmetric && is_symmetric(&solver->system);
    return BRIO_OK;
}

/* The right side is scaled to a largest entry near 1, which suits single precision. */
static brio_status solve(void *self, const double *right_side, double *solution, double tolerance,
                         int *iterations)
{
    const multigrid *solver = self;
    const int order = solver->system.order;
    double largest = 0;
    for (int i = 0; i < order; i++)
        largest = MAX(largest, fabs(right_side[i]));
    const double unit = isnormal(largest) ? ldexp(1, ilogb(largest)) : 1;
    g_autofree double *b = g_new0(double, solver->system.length + 1);
    for (int i = 0; i < order; i++)
        b[i] = right_side[i] / unit;
    if (!krylov_solve(&solver->system, solver->symmetric, b, solution, tolerance, solver->most_iterations,
                      iterations))
        return brio_fail(solver->direct.context, NULL,
                         "the iteration has stalled after %d iterations. Multigrid suits elliptic equations "
                         "on cells that are "
                         "not long and thin; otherwise use a direct solver.",
                         *iterations);
    for (int i = 0; i < order; i++)
        solution[i] *= unit * solver->scale;
    return BRIO_OK;
}

static bool is_iterative(G_GNUC_UNUSED void *self)
{
    return true;
}

/* It solves with the transpose only if that is the matrix itself. */
static bool can_transpose(void *self)
{
    return ((const multigrid *)self)->symmetric;
}

static brio_status create(brio_context *context, void **self)
{
    multigrid solver = {.direct.context = context,
                        .most_iterations = (int)brio_option_number(context, "max-iterations")};
    if (solver.most_iterations < 1)
        return brio_fail(context, "max-iterations", "max-iterations must be at least 1");
    const void *functions = NULL;
    if (brio_borrow(context, BRIO_KIND_SOLVER, "dense", &functions, &solver.direct.self) != BRIO_OK)
        return BRIO_FAILED;
    solver.direct.functions = functions;
    *self = g_memdup2(&solver, sizeof solver);
    return BRIO_OK;
}

static void destroy(void *self)
{
    forget_pattern(self);
    g_free(self);
}

static const void *extension(const char *name)
{
    static const brio_matrix_free matrix_free = {sizeof matrix_free, accept_cells, factor_cells, multiply};
    return strcmp(name, BRIO_MATRIX_FREE) == 0 ? &matrix_free : NULL;
}

static const brio_option options[] = {
    {"max-iterations", BRIO_OPTION_INTEGER, "100",
     "The most for one solve; it gives up sooner if it is too slow"},
    {0},
};

static const brio_solver functions = {
    .size = sizeof functions,
    .analyse = analyse,
    .factor = factor,
    .solve = solve,
    .is_iterative = is_iterative,
    .solve_transposed = solve,
    .can_transpose = can_transpose,
};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_SOLVER,
    .name = "multigrid",
    .summary =
        "Multigrid for elliptic equations, which never assembles the matrix of a quadratic or higher field",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = destroy,
    .extension = extension,
};

BRIO_PLUGIN(&component);
