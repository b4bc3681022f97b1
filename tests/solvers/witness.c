/* A solver for tests. It leaves the work to mumps, notes in witness.csv how many rows of each matrix
 * this rank has, and on request fails on one rank alone. */
#include <brio/solver.h>

#include <stdlib.h>

typedef struct witness {
    brio_context *context;
    const brio_solver *functions;
    void *solver;
} witness;

static const brio_option options[] = {
    {"failing-rank", BRIO_OPTION_INTEGER, "-1", "The rank of Open MPI on which a solve fails"},
    {0},
};

static brio_status analyse(void *self, const brio_matrix *matrix)
{
    const witness *it = self;
    FILE *file = fopen("witness.csv", "a");
    if (file) {
        (void)fprintf(file, "%lld,%lld\n", (long long)matrix->order, (long long)matrix->row_count);
        (void)fclose(file);
    }
    return it->functions->analyse(it->solver, matrix);
}

static brio_status factor(void *self, const brio_matrix *matrix)
{
    const witness *it = self;
    return it->functions->factor(it->solver, matrix);
}

static brio_status solve(void *self, const double *right_side, double *solution, double tolerance,
                         int *iterations)
{
    const witness *it = self;
    brio_status status = it->functions->solve(it->solver, right_side, solution, tolerance, iterations);
    const char *rank = getenv("OMPI_COMM_WORLD_RANK");
    if (rank && strtod(rank, NULL) == brio_option_number(it->context, "failing-rank"))
        return brio_fail(it->context, NULL, "rank %s was told to fail", rank);
    return status;
}

static brio_status create(brio_context *context, void **self)
{
    witness *it = *self = calloc(1, sizeof *it);
    if (!it)
        return brio_fail(context, NULL, "out of memory");
    it->context = context;
    const void *functions = NULL;
    brio_status status = brio_borrow(context, BRIO_KIND_SOLVER, "mumps", &functions, &it->solver);
    it->functions = functions;
    return status;
}

static const brio_solver functions = {
    .size = sizeof functions,
    .distributed = true,
    .analyse = analyse,
    .factor = factor,
    .solve = solve,
};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_SOLVER,
    .name = "witness",
    .summary = "mumps, watched",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = free,
};

BRIO_PLUGIN(&component);
