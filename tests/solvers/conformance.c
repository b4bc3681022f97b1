/* What every solver must do, on as many ranks as it is started on:   conformance PLUGIN.so
 *
 * The matrices are differences on a square grid, large enough for belos to iterate. Each right side is
 * made from a known solution. */
#include <brio/solver.h>

#include <complex.h>
#include <dlfcn.h>
#include <glib.h>
#include <math.h>
#include <mpi.h>
#include <string.h>

enum { SIDE = 36, NO_RANK = -1 };

typedef enum { DIFFUSION, CONVECTION, WAVES, SADDLE, FLOATING } Kind;

typedef struct {
    Kind kind;
    int side;
    int idle_rank; /* it gets no rows; counted from 0, and round the ranks */
    bool is_complex;
} Shape;

typedef struct {
    Shape shape;
    brio_matrix abi;
    double *entries;
    double *right_side;
} Matrix;

static const brio_component *component;
static const brio_solver *functions;
static int rank;
static int rank_count;
static char message[1000];
static GPtrArray *kept; /* all that the matrices point to */

static const char *option_text(brio_context *context, const char *key)
{
    (void)context;
    const brio_option *option = component->options;
    while (strcmp(option->name, key) != 0)
        option++;
    return *option->fallback ? option->fallback : NULL;
}

static int option_numbers(brio_context *context, const char *key, int capacity, double *numbers)
{
    const char *text = option_text(context, key);
    if (text && capacity > 0)
        *numbers = g_ascii_strtod(text, NULL);
    return text != NULL;
}

static void fail(brio_context *context, const char *key, const char *format, va_list arguments)
{
    (void)context;
    (void)key;
    g_vsnprintf(message, sizeof message, format, arguments);
}

static void note(brio_context *context, const char *format, va_list arguments)
{
    fail(context, NULL, format, arguments);
}

/* The five-point Laplacian and its variants. A saddle has a constraint for every fourth point, whose rows
 * follow the grid's. The floating grid has no boundary condition, and weights that are rounded. */
static double real_entry(const Shape *shape, int i, int j)
{
    const int side = shape->side;
    const int points = side * side;
    if (MAX(i, j) >= points) {
        const int offset = MIN(i, j) - 4 * (MAX(i, j) - points);
        return MIN(i, j) >= points ? 0 : (offset == 0) - (offset == 1);
    }
    const bool is_beside = i / side == j / side && abs(i - j) == 1;
    const int walls = (i % side == 0) + (i % side == side - 1) + (i < side) + (i >= points - side);
    if (i == j)
        return shape->kind == FLOATING ? 0.1 * (4 - walls) : shape->kind == WAVES ? 3.9 : 4;
    if (is_beside && shape->kind == CONVECTION)
        return -1 + 0.6 * (j - i);
    return is_beside || abs(i - j) == side ? (shape->kind == FLOATING ? -0.1 : -1) : 0;
}

/* A complex matrix is i times the real one, with a phase for each row and its conjugate for each column. So
 * its pivots are all imaginary. With convection, the rows also have very different sizes. */
static double entry_of(const Shape *shape, int i, int j)
{
    if (!shape->is_complex)
        return real_entry(shape, i, j);
    const int row = i / 2;
    const int column = j / 2;
    const double real = real_entry(shape, row, column) * (shape->kind == CONVECTION && row % 3 ? 100 : 1);
    const double complex entry = real == 0 ? 0 : real * I * cexp(I * (row - column));
    return i % 2 == j % 2 ? creal(entry) : (i % 2 - j % 2) * cimag(entry);
}

static double known_solution(int64_t row)
{
    return 1 + sin((double)row);
}

static void *keep(size_t count, size_t size)
{
    g_ptr_array_add(kept, g_malloc0_n(count + 1, size));
    return kept->pdata[kept->len - 1];
}

static int64_t first_row_of(const Shape *shape, int64_t order, int some_rank)
{
    if (shape->idle_rank == NO_RANK || rank_count == 1)
        return order * some_rank / rank_count;
    return order * (some_rank - (some_rank > shape->idle_rank % rank_count)) / (rank_count - 1);
}

static void make_pattern(Matrix *matrix)
{
    brio_matrix *abi = &matrix->abi;
    const int width = 1 + abi->is_complex;
    int64_t *starts = keep(abi->row_count, sizeof *starts);
    int64_t *columns = keep(12 * abi->row_count, sizeof *columns);
    for (int row = 0; row < abi->row_count; row++) {
        const int i = (int)abi->first_row + row;
        starts[row + 1] = starts[row];
        for (int j = 0; j < abi->order; j++)
            if (i / width == j / width || real_entry(&matrix->shape, i / width, j / width) != 0)
                columns[starts[row + 1]++] = j;
    }
    abi->row_starts = starts;
    abi->columns = columns;
    abi->entries = matrix->entries = keep(starts[abi->row_count], sizeof(double));
    matrix->right_side = keep(abi->row_count, sizeof(double));
}

static void make_hints(Matrix *matrix)
{
    static const brio_block blocks[] = {{"u", "unknown", 1, 2, 1, BRIO_C0}, {"m", "", 1, 2, 0, BRIO_L2}};
    brio_matrix *abi = &matrix->abi;
    const int side = matrix->shape.side;
    int *row_blocks = keep(abi->row_count, sizeof *row_blocks);
    int64_t *nodes = keep(abi->row_count, sizeof *nodes);
    double *positions = keep(3 * abi->row_count, sizeof *positions);
    double *masses = keep(abi->row_count, sizeof *masses);
    for (int row = 0; row < abi->row_count; row++) {
        nodes[row] = (abi->first_row + row) / (1 + abi->is_complex);
        const div_t place = div((int)nodes[row], side);
        row_blocks[row] = place.quot >= side;
        positions[3 * row] = place.rem;
        positions[3 * row + 1] = place.quot;
        masses[row] = 1;
    }
    abi->dim = 2;
    abi->block_count = matrix->shape.kind == SADDLE ? 2 : 1;
    abi->blocks = blocks;
    abi->row_blocks = row_blocks;
    abi->row_components = keep(abi->row_count, sizeof(int));
    abi->row_nodes = nodes;
    abi->row_positions = positions;
    abi->row_masses = masses;
}

static Matrix *analyse(void *solver, Shape shape)
{
    Matrix *matrix = keep(1, sizeof *matrix);
    const int64_t order = shape.side * shape.side * (shape.kind == SADDLE ? 5 : 4) / 4;
    const int width = 1 + shape.is_complex;
    const int64_t first_row = width * first_row_of(&shape, order, rank);
    matrix->shape = shape;
    matrix->abi = (brio_matrix){.size = sizeof(brio_matrix),
                                .order = width * order,
                                .first_row = first_row,
                                .row_count = width * first_row_of(&shape, order, rank + 1) - first_row,
                                .symmetric = shape.kind != CONVECTION && !shape.is_complex,
                                .rank_count = rank_count,
                                .communicator = MPI_Comm_c2f(MPI_COMM_WORLD),
                                .is_complex = shape.is_complex};
    make_pattern(matrix);
    make_hints(matrix);
    g_assert_cmpint(functions->analyse(solver, &matrix->abi), ==, BRIO_OK);
    return matrix;
}

/* Solves with `shift` added to the grid's diagonal, and returns whether the solver claims to have. A singular
 * matrix gets a right side outside its range. */
static bool solves(void *solver, Matrix *matrix, double shift)
{
    const brio_matrix *abi = &matrix->abi;
    for (int row = 0; row < abi->row_count; row++) {
        const int i = (int)abi->first_row + row;
        matrix->right_side[row] = matrix->shape.kind == FLOATING && shift == 0;
        for (int64_t at = abi->row_starts[row]; at < abi->row_starts[row + 1]; at++) {
            const int j = (int)abi->columns[at];
            matrix->entries[at] =
                entry_of(&matrix->shape, i, j) + shift * (i == j && abi->row_blocks[row] == 0);
            matrix->right_side[row] += matrix->entries[at] * known_solution(j);
        }
    }
    if (functions->factor(solver, abi) != BRIO_OK)
        return false;
    for (int64_t at = 0; at < abi->row_starts[abi->row_count]; at++)
        matrix->entries[at] = NAN;
    double *solution = keep(abi->row_count, sizeof *solution);
    int iterations = 0;
    if (functions->solve(solver, matrix->right_side, solution, 1e-11, &iterations) != BRIO_OK)
        return false;
    if (abi->order > 0)
        g_assert_cmpint(iterations > 0, ==, functions->is_iterative && functions->is_iterative(solver));
    for (int row = 0; row < abi->row_count; row++)
        g_assert_cmpfloat_with_epsilon(solution[row], known_solution(abi->first_row + row), 1e-6);
    return true;
}

/* With the factors at hand, which are those for this shift. */
static void assert_transposes(void *solver, const Matrix *matrix, double shift)
{
    const brio_matrix *abi = &matrix->abi;
    if (!functions->solve_transposed)
        return;
    for (int row = 0; row < abi->row_count; row++) {
        const int i = (int)abi->first_row + row;
        matrix->right_side[row] = shift * (abi->row_blocks[row] == 0) * known_solution(i);
        for (int64_t at = abi->row_starts[row]; at < abi->row_starts[row + 1]; at++)
            matrix->right_side[row] +=
                entry_of(&matrix->shape, (int)abi->columns[at], i) * known_solution(abi->columns[at]);
    }
    double *solution = keep(abi->row_count, sizeof *solution);
    int iterations = 0;
    g_assert_cmpint(functions->solve_transposed(solver, matrix->right_side, solution, 1e-11, &iterations), ==,
                    BRIO_OK);
    for (int row = 0; row < abi->row_count; row++)
        g_assert_cmpfloat_with_epsilon(solution[row], known_solution(abi->first_row + row), 1e-6);
}

static void assert_solves(void *solver, Matrix *matrix, double shift)
{
    if (!solves(solver, matrix, shift))
        g_error("it fails: %s", message);
    assert_transposes(solver, matrix, shift);
}

static void set_up(void **solver, gconstpointer shape)
{
    (void)shape;
    static const brio_host host = {.size = sizeof host,
                                   .option_text = option_text,
                                   .option_numbers = option_numbers,
                                   .fail = fail,
                                   .log = note};
    static brio_context context = {&host};
    *message = 0;
    kept = g_ptr_array_new_with_free_func(g_free);
    g_assert_cmpint(component->create(&context, solver), ==, BRIO_OK);
}

static void tear_down(void **solver, gconstpointer shape)
{
    (void)shape;
    component->destroy(*solver);
    g_ptr_array_unref(kept);
}

/* A Cholesky factorisation must refuse what is not symmetric and definite. */
static void test_regular(void **solver, gconstpointer data)
{
    const Shape *shape = data;
    if (g_str_equal(component->name, "belos") && shape->is_complex) {
        g_test_skip("its preconditioners are for real matrices");
        return;
    }
    Matrix *matrix = analyse(*solver, *shape);
    if (g_str_equal(component->name, "cholmod") && shape->kind != DIFFUSION) {
        g_assert_false(solves(*solver, matrix, 0));
        g_assert_cmpstr(message, !=, "");
        return;
    }
    assert_solves(*solver, matrix, 0);
    assert_solves(*solver, matrix, 0.5);
}

static void test_singular(void **solver, gconstpointer shape)
{
    if (((const Shape *)shape)->is_complex &&
        (g_str_equal(component->name, "belos") || g_str_equal(component->name, "cholmod"))) {
        g_test_skip("it is not meant for such a matrix");
        return;
    }
    Matrix *matrix = analyse(*solver, *(const Shape *)shape);
    g_assert_false(solves(*solver, matrix, 0));
    g_assert_nonnull(strstr(message, "singular"));
    assert_solves(*solver, matrix, 1);
}

static void test_changing_pattern(void **solver, gconstpointer shape)
{
    (void)shape;
    const int sides[] = {5, SIDE, 0, 1, SIDE + 1};
    for (size_t i = 0; i < G_N_ELEMENTS(sides); i++)
        assert_solves(*solver, analyse(*solver, (Shape){DIFFUSION, sides[i], NO_RANK, false}), 0);
}

static const struct {
    const char *path;
    void (*run)(void **solver, gconstpointer shape);
    Shape shape;
} tests[] = {
    {"/definite", test_regular, {DIFFUSION, SIDE, NO_RANK, false}},
    {"/nonsymmetric", test_regular, {CONVECTION, SIDE, NO_RANK, false}},
    {"/indefinite/waves", test_regular, {WAVES, SIDE, NO_RANK, false}},
    {"/indefinite/saddle", test_regular, {SADDLE, SIDE, NO_RANK, false}},
    {"/singular/small", test_singular, {FLOATING, 6, NO_RANK, false}},
    {"/singular/large", test_singular, {FLOATING, SIDE, NO_RANK, false}},
    {"/empty", test_regular, {DIFFUSION, 0, NO_RANK, false}},
    {"/changing-pattern", test_changing_pattern, {0}},
    {"/no-rows/first-rank", test_regular, {DIFFUSION, SIDE, 0, false}},
    {"/no-rows/second-rank", test_regular, {CONVECTION, SIDE, 1, false}},
    {"/no-rows/third-rank", test_regular, {SADDLE, SIDE, 2, false}},
    {"/complex/nonsymmetric", test_regular, {CONVECTION, 20, NO_RANK, true}},
    {"/complex/waves", test_regular, {WAVES, 20, 0, true}},
    {"/complex/saddle", test_regular, {SADDLE, 20, NO_RANK, true}},
    {"/complex/singular", test_singular, {FLOATING, 20, NO_RANK, true}},
};

int main(int count, char **arguments)
{
    g_test_init(&count, &arguments, NULL);
    void *library = count == 2 ? dlopen(arguments[1], RTLD_NOW) : NULL;
    const brio_plugin *plugin = library ? dlsym(library, "brio_plugin_entry") : NULL;
    if (!plugin) {
        g_printerr("Usage: conformance PLUGIN.so\n");
        return 2;
    }
    component = plugin->components[0];
    functions = component->functions;
    MPI_Init(NULL, NULL);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &rank_count);
    for (size_t i = 0; i < G_N_ELEMENTS(tests); i++)
        g_test_add(tests[i].path, void *, &tests[i].shape, set_up, tests[i].run, tear_down);
    const int status = g_test_run();
    MPI_Finalize();
    return status;
}
