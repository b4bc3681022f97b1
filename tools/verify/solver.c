/* The checks of a linear solver, on one rank, with matrices from differences on a square grid. */
#include "verify/checks.h"

#include <brio/solver.h>

#include <complex.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ROWS = 96, MOST_ENTRIES = 12 * MOST_ROWS };

static const double TOLERANCE = 1e-10;
static const double MOST_RESIDUAL = 1e-7; /* relative; it leaves room for norms that are scaled */

typedef enum {
    DIFFUSION,  /* symmetric and positive definite */
    CONVECTION, /* not symmetric */
    SADDLE,     /* with constraints, whose diagonal is zero */
    TWIN_ROWS,  /* singular, exactly so in any order of elimination */
    ZERO_ROW,
    COMPLEX,   /* the real form of a saddle, whose diagonal is imaginary or zero */
    HERMITIAN, /* definite, and its real form is symmetric */
} MatrixKind;

/* A solver may look at its matrix until it is destroyed, so the test case keeps these. */
typedef struct {
    brio_matrix abi;
    MatrixKind kind;
    int side;
    int64_t row_starts[MOST_ROWS + 1];
    int64_t columns[MOST_ENTRIES];
    double entries[MOST_ENTRIES]; /* NaN outside `factor` */
    double factored[MOST_ENTRIES];
    int row_blocks[MOST_ROWS];
    int row_components[MOST_ROWS];
    int64_t row_nodes[MOST_ROWS];
    double row_positions[MOST_ROWS][3];
    double row_masses[MOST_ROWS];
} Matrix;

/* The rows of the grid come first, and then the extra ones of the kind. */
static double real_entry(MatrixKind kind, int side, int i, int j)
{
    const int first_extra = side * side;
    if (i < first_extra && j < first_extra) {
        if (i / side == j / side && abs(i - j) == 1)
            return kind == CONVECTION ? -1 + 0.6 * (j - i) : -1;
        return i == j ? 4 : -(abs(i - j) == side);
    }
    if (MIN(i, j) >= first_extra)
        return kind == TWIN_ROWS;
    const int offset = MIN(i, j) - 4 * (MAX(i, j) - first_extra);
    return kind == SADDLE ? (offset == 0) - (offset == 1) : 0;
}

static double complex complex_entry(const Matrix *matrix, int i, int j)
{
    const double entry = real_entry(SADDLE, matrix->side, i, j);
    if (matrix->kind == HERMITIAN)
        return entry * cexp(I * (i - j));
    return entry * (i == j ? I : I + 0.3 * (j > i)) * (1 + 20 * (i % 3));
}

static double entry_of(const Matrix *matrix, int i, int j)
{
    if (!matrix->abi.is_complex)
        return real_entry(matrix->kind, matrix->side, i, j);
    const double complex entry = complex_entry(matrix, i / 2, j / 2);
    return i % 2 == j % 2 ? creal(entry) : (i % 2 - j % 2) * cimag(entry);
}

static bool is_stored(const Matrix *matrix, int i, int j)
{
    if (matrix->abi.is_complex)
        return i / 2 == j / 2 || complex_entry(matrix, i / 2, j / 2) != 0;
    return i == j || entry_of(matrix, i, j) != 0;
}

static void fill_row(Matrix *matrix, int row)
{
    const int side = matrix->side;
    int64_t count = matrix->row_starts[row];
    for (int column = 0; column < matrix->abi.order; column++)
        if (is_stored(matrix, row, column)) {
            matrix->columns[count] = column;
            matrix->entries[count++] = NAN;
        }
    matrix->row_starts[row + 1] = count;
    const int node = matrix->abi.is_complex ? row / 2 : row;
    const bool is_extra = node >= side * side;
    const div_t place = div(is_extra ? 4 * (node - side * side) : node, side);
    matrix->row_blocks[row] = is_extra && matrix->abi.block_count == 2;
    matrix->row_nodes[row] = node;
    matrix->row_positions[row][0] = (double)place.rem / side;
    matrix->row_positions[row][1] = (double)place.quot / side;
    matrix->row_masses[row] = 1. / (side * side);
}

static Matrix *make_matrix(TestCase *test, MatrixKind kind, int side)
{
    static const brio_block blocks[] = {{"u", "unknown", 1, 2, 1, BRIO_C0}, {"m", "", 1, 2, 0, BRIO_L2}};
    const int extra_rows[] = {[SADDLE] = side * side / 4,
                              [TWIN_ROWS] = 2,
                              [ZERO_ROW] = 1,
                              [COMPLEX] = side * side / 4,
                              [HERMITIAN] = 0};
    const bool is_complex = kind == COMPLEX || kind == HERMITIAN;
    const int order = (side * side + extra_rows[kind]) * (is_complex ? 2 : 1);
    Matrix *matrix = g_new0(Matrix, 1);
    g_ptr_array_add(test->kept, matrix);
    matrix->kind = kind;
    matrix->side = side;
    matrix->abi = (brio_matrix){.size = sizeof(brio_matrix),
                                .order = order,
                                .row_count = order,
                                .row_starts = matrix->row_starts,
                                .columns = matrix->columns,
                                .entries = matrix->entries,
                                .rank_count = 1,
                                .dim = 2,
                                .block_count = kind == SADDLE || kind == COMPLEX ? 2 : 1,
                                .blocks = blocks,
                                .row_blocks = matrix->row_blocks,
                                .row_components = matrix->row_components,
                                .row_nodes = matrix->row_nodes,
                                .row_positions = (double *)matrix->row_positions,
                                .row_masses = matrix->row_masses,
                                .is_complex = is_complex};
    for (int row = 0; row < matrix->abi.order; row++)
        fill_row(matrix, row);
    return matrix;
}

static brio_status analyse(const BrioInstance *solver, Matrix *matrix)
{
    return ((const brio_solver *)solver->functions)->analyse(solver->self, &matrix->abi);
}

/* Factors scale * (the matrix + shift * the identity). */
static brio_status factor(const BrioInstance *solver, Matrix *matrix, double scale, double shift)
{
    for (int row = 0; row < matrix->abi.order; row++)
        for (int64_t at = matrix->row_starts[row]; at < matrix->row_starts[row + 1]; at++)
            matrix->entries[at] = scale * (entry_of(matrix, row, (int)matrix->columns[at]) +
                                           shift * (matrix->columns[at] == row));
    matrix->abi.symmetric = matrix->kind != CONVECTION && matrix->kind != COMPLEX;
    memcpy(matrix->factored, matrix->entries, sizeof matrix->entries);
    const brio_status status = ((const brio_solver *)solver->functions)->factor(solver->self, &matrix->abi);
    for (int at = 0; at < MOST_ENTRIES; at++)
        matrix->entries[at] = NAN;
    return status;
}

static void multiply(const Matrix *matrix, bool is_transposed, const double *x, double *product)
{
    for (int row = 0; row < matrix->abi.order; row++)
        for (int64_t at = matrix->row_starts[row]; at < matrix->row_starts[row + 1]; at++) {
            const int64_t column = matrix->columns[at];
            product[is_transposed ? column : row] += matrix->factored[at] * x[is_transposed ? row : column];
        }
}

/* Solves for a random right side of some size. A success that is none is a finding. */
static brio_status solve_either(TestCase *test, const BrioInstance *solver, const Matrix *matrix, double size,
                                bool is_transposed)
{
    double right_side[MOST_ROWS] = {0};
    double solution[MOST_ROWS] = {0};
    for (int row = 0; row < matrix->abi.order; row++) {
        right_side[row] = size * test_random(test, 0.5, 1.5) * (row % 2 ? 1 : -1);
        solution[row] = NAN;
    }
    g_autofree double *wanted = g_memdup2(right_side, sizeof right_side);
    int iterations = 0;
    const brio_solver *functions = solver->functions;
    if ((is_transposed ? functions->solve_transposed : functions->solve)(solver->self, right_side, solution,
                                                                         TOLERANCE, &iterations) != BRIO_OK)
        return BRIO_FAILED;

    double product[MOST_ROWS] = {0};
    multiply(matrix, is_transposed, solution, product);
    double residual = 0;
    double norm = 0;
    for (int row = 0; row < matrix->abi.order; row++) {
        residual += pow(product[row] - wanted[row], 2);
        norm += wanted[row] * wanted[row];
        if (right_side[row] != wanted[row])
            test_fail(test, "It writes to the right side.");
    }
    if (!(sqrt(residual) <= MOST_RESIDUAL * sqrt(norm)))
        test_fail(test, "It reports success, but leaves a residual of %g from a right side of %g.",
                  sqrt(residual), sqrt(norm));
    return BRIO_OK;
}

static brio_status solve(TestCase *test, const BrioInstance *solver, const Matrix *matrix, double size)
{
    return solve_either(test, solver, matrix, size, false);
}

static brio_status solve_afresh(TestCase *test, const BrioInstance *solver, Matrix *matrix, double scale)
{
    return analyse(solver, matrix) != BRIO_OK || factor(solver, matrix, scale, 0) != BRIO_OK
               ? BRIO_FAILED
               : solve(test, solver, matrix, scale);
}

static bool succeeds(TestCase *test, BrioInstance *solver, brio_status status)
{
    return test_succeeds(test, solver, status) && !test->finding;
}

/* A new solver that has solved a definite system; NULL after a finding. */
static BrioInstance *warm_up(TestCase *test, Matrix *matrix)
{
    BrioInstance *solver = test_start(test);
    return solver && succeeds(test, solver, solve_afresh(test, solver, matrix, 1)) ? solver : NULL;
}

static bool solves_definite(TestCase *test)
{
    return warm_up(test, make_matrix(test, DIFFUSION, 8)) != NULL;
}

static bool solves_or_refuses(TestCase *test, MatrixKind kind)
{
    BrioInstance *solver = test_start(test);
    if (solver &&
        test_is_refused(test, solver,
                        solve_afresh(test, solver, make_matrix(test, kind, kind == COMPLEX ? 6 : 8), 1)))
        test_skip(test, "it refuses: %s", test->refusal);
    return !test->finding;
}

static bool solves_nonsymmetric(TestCase *test)
{
    return solves_or_refuses(test, CONVECTION);
}

static bool solves_indefinite(TestCase *test)
{
    return solves_or_refuses(test, SADDLE);
}

static bool solves_complex(TestCase *test)
{
    return warm_up(test, make_matrix(test, HERMITIAN, 6)) && solves_or_refuses(test, COMPLEX);
}

/* One instance takes the kinds in turn, and may refuse some. */
static bool solves_transposed(TestCase *test)
{
    static const MatrixKind kinds[] = {CONVECTION, COMPLEX, HERMITIAN, SADDLE, DIFFUSION};
    const brio_solver *functions = test->functions;
    if (!functions->solve_transposed)
        return test_skip(test, "it has no `solve_transposed`");
    BrioInstance *solver = test_start(test);
    for (size_t i = 0; i < G_N_ELEMENTS(kinds) && !test->finding; i++) {
        Matrix *matrix = make_matrix(test, kinds[i], 6);
        if (test_is_refused(test, solver, solve_afresh(test, solver, matrix, 1)) ||
            (functions->can_transpose && !functions->can_transpose(solver->self)))
            continue;
        if (succeeds(test, solver, solve_either(test, solver, matrix, 1, true)))
            succeeds(test, solver, solve(test, solver, matrix, 1));
    }
    return !test->finding;
}

static bool reports_singular(TestCase *test)
{
    for (int kind = TWIN_ROWS; kind <= ZERO_ROW && !test->finding; kind++) {
        BrioInstance *solver = test_start(test);
        if (solver)
            test_is_refused(test, solver,
                            solve_afresh(test, solver, make_matrix(test, (MatrixKind)kind, 4), 1));
    }
    return !test->finding;
}

static bool recovers(TestCase *test)
{
    BrioInstance *solver = test_start(test);
    Matrix *matrix = make_matrix(test, TWIN_ROWS, 4);
    if (!solver || !test_is_refused(test, solver, solve_afresh(test, solver, matrix, 1))) {
        g_clear_pointer(&test->finding, g_free);
        return test_skip(test, "it does not fail");
    }
    return succeeds(test, solver, factor(solver, matrix, 1, 1)) &&
           succeeds(test, solver, solve(test, solver, matrix, 1));
}

static bool solves_again(TestCase *test)
{
    Matrix *matrix = make_matrix(test, DIFFUSION, 6);
    BrioInstance *solver = warm_up(test, matrix);
    return solver && succeeds(test, solver, solve(test, solver, matrix, 1)) &&
           succeeds(test, solver, factor(solver, matrix, 3, 2)) &&
           succeeds(test, solver, solve(test, solver, matrix, 1));
}

static bool follows_pattern(TestCase *test)
{
    BrioInstance *solver = warm_up(test, make_matrix(test, DIFFUSION, 5));
    return solver && succeeds(test, solver, solve_afresh(test, solver, make_matrix(test, DIFFUSION, 9), 1)) &&
           succeeds(test, solver, solve_afresh(test, solver, make_matrix(test, DIFFUSION, 1), 1));
}

static bool solves_nothing(TestCase *test)
{
    Matrix *matrix = make_matrix(test, DIFFUSION, 4);
    BrioInstance *solver = warm_up(test, matrix);
    return solver && succeeds(test, solver, solve(test, solver, matrix, 0)) &&
           warm_up(test, make_matrix(test, DIFFUSION, 0));
}

static bool has_no_units(TestCase *test)
{
    BrioInstance *solver = test_start(test);
    Matrix *matrix = make_matrix(test, DIFFUSION, 6);
    return solver && succeeds(test, solver, solve_afresh(test, solver, matrix, 1e-14)) &&
           succeeds(test, solver, solve_afresh(test, solver, matrix, 1e14));
}

static bool keeps_instances_apart(TestCase *test)
{
    Matrix *matrix = make_matrix(test, DIFFUSION, 6);
    BrioInstance *solver = warm_up(test, matrix);
    return solver && warm_up(test, make_matrix(test, DIFFUSION, 4)) &&
           succeeds(test, solver, solve(test, solver, matrix, 1));
}

const Check solver_checks[] = {
    {"solves a symmetric, positive definite system", solves_definite,
     "Rows and columns count from 0. The entries are valid in `factor` only, and the solution does not "
     "arrive as zeros.",
     true},
    {"solves a nonsymmetric system, or refuses it", solves_nonsymmetric,
     "The matrix comes by rows: a library that takes columns must solve with the transpose. A method for "
     "symmetric matrices must fail unless matrix->symmetric is set.",
     false},
    {"solves an indefinite system, or refuses it", solves_indefinite,
     "A constraint, such as that of a pressure, has zeros on the diagonal. Pivot, or fail at a zero pivot.",
     false},
    {"solves a complex system, or refuses it", solves_complex,
     "The matrix is a real one of blocks [a -b; b a], and a may be 0 on the diagonal. If it is symmetric, "
     "the "
     "complex matrix is Hermitian.",
     false},
    {"solves with the transpose", solves_transposed,
     "Exchange the scales of rows and columns too. For a complex matrix it is the conjugate transpose. "
     "`solve_transposed` may be NULL.",
     false},
    {"fails on a singular system", reports_singular,
     "Do not hide a failure: return brio_fail(...) at a zero pivot, at a breakdown, at a NaN, and when the "
     "iterations run out.",
     false},
    {"works again after a failure", recovers,
     "Brio then tries a smaller step. `factor` must start afresh, and keep what `analyse` made.", false},
    {"takes new right sides and new entries", solves_again,
     "`solve` must leave the factors as they are, and `factor` must read the entries again.", false},
    {"takes a new pattern", follows_pattern,
     "The mesh changes as it adapts. `analyse` must forget the old pattern, and size everything anew.",
     false},
    {"solves with a zero right side, and with no unknowns", solves_nothing,
     "Both are successes. Do not divide by the norm of the right side, or take a NULL from malloc(0) for a "
     "failure.",
     false},
    {"does not depend on the units", has_no_units,
     "Compare a residual with the right side and a pivot with the matrix, never with a fixed number.", false},
    {"keeps its instances apart", keeps_instances_apart,
     "Keep the matrix and its factors in the instance that `create` makes, not in static variables.", false},
    {0},
};
