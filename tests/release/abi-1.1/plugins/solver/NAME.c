/* The method of conjugate gradients, for matrices that are symmetric and positive definite.
 *
 * Brio calls `analyse` for each new pattern, `factor` for each new set of entries, and `solve` for
 * each right side. A solver need not take every matrix, but it must say so when it has failed. */
#include <brio/solver.h>

#include <stdlib.h>
#include <string.h>

typedef struct solver {
    brio_context *context;
    int max_iterations;
    const brio_matrix *matrix; /* Brio's; its pattern lasts until the next `analyse` */
    double *entries;           /* a copy, since Brio's are valid in `factor` only */
    double *vectors;           /* room for three */
} solver;

static brio_status create(brio_context *context, void **instance)
{
    solver *self = calloc(1, sizeof *self);
    if (!self)
        return brio_fail(context, NULL, "out of memory");
    self->context = context;
    self->max_iterations = (int)brio_option_number(context, "max-iterations");
    *instance = self;
    return BRIO_OK;
}

static void destroy(void *instance)
{
    solver *self = instance;
    free(self->entries);
    free(self->vectors);
    free(self);
}

static brio_status analyse(void *instance, const brio_matrix *matrix)
{
    solver *self = instance;
    free(self->entries);
    free(self->vectors);
    self->matrix = matrix;
    self->entries = calloc(matrix->row_starts[matrix->order] + 1, sizeof(double));
    self->vectors = calloc(3 * matrix->order + 1, sizeof(double));
    return self->entries && self->vectors ? BRIO_OK : brio_fail(self->context, NULL, "out of memory");
}

/* This is the place to set up a preconditioner. */
static brio_status factor(void *instance, const brio_matrix *matrix)
{
    const solver *self = instance;
    if (!matrix->symmetric)
        return brio_fail(self->context, NULL, "the matrix is not symmetric; choose another solver");
    memcpy(self->entries, matrix->entries, matrix->row_starts[matrix->order] * sizeof(double));
    return BRIO_OK;
}

static void multiply(const solver *self, const double *x, double *product)
{
    const brio_matrix *matrix = self->matrix;
    for (int64_t row = 0; row < matrix->order; row++) {
        product[row] = 0;
        for (int64_t at = matrix->row_starts[row]; at < matrix->row_starts[row + 1]; at++)
            product[row] += self->entries[at] * x[matrix->columns[at]];
    }
}

static double dot(int64_t count, const double *a, const double *b)
{
    double sum = 0;
    for (int64_t i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

static brio_status solve(void *instance, const double *right_side, double *x, double tolerance,
                         int *iterations)
{
    const solver *self = instance;
    const int64_t n = self->matrix->order;
    double *residual = self->vectors;
    double *direction = residual + n;
    double *image = direction + n;
    for (int64_t i = 0; i < n; i++) {
        x[i] = 0;
        residual[i] = direction[i] = right_side[i];
    }
    double squared = dot(n, residual, residual);
    const double target = tolerance * tolerance * squared;

    /* The tests are written so that a NaN fails them. */
    for (*iterations = 0; !(squared <= target); ++*iterations) {
        if (*iterations >= self->max_iterations)
            return brio_fail(self->context, NULL, "no convergence; raise max-iterations in [solver]");
        multiply(self, direction, image);
        const double curvature = dot(n, direction, image);
        if (!(curvature > 0))
            return brio_fail(self->context, NULL, "the matrix is singular or indefinite");

        for (int64_t i = 0; i < n; i++) {
            x[i] += squared / curvature * direction[i];
            residual[i] -= squared / curvature * image[i];
        }
        const double before = squared;
        squared = dot(n, residual, residual);
        for (int64_t i = 0; i < n; i++)
            direction[i] = residual[i] + squared / before * direction[i];
    }
    return BRIO_OK;
}

/* The keys of [solver]: name, type, default (NULL if it is required) and help. */
static const brio_option options[] = {
    {"max-iterations", BRIO_OPTION_INTEGER, "10000", "The most iterations for one solve"},
    {0},
};

/* It does not set `distributed`, so under MPI it is given the whole matrix. */
static const brio_solver functions = {
    .size = sizeof functions,
    .analyse = analyse,
    .factor = factor,
    .solve = solve,
};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_SOLVER,
    .name = "@NAME@",
    .summary = "Conjugate gradients, for symmetric positive definite matrices",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = destroy,
};

BRIO_PLUGIN(&component);
