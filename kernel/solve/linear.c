/* Calling the linear solver, and gathering the matrix for one that cannot share it out. */
#include "solve/linear.h"

#include "base/defaults.h"
#include "system/batches.h"

#include <string.h>

static const brio_option schema[] = {
    {"tolerance", BRIO_OPTION_NUMBER, "1e-10", "By how much an iterative method reduces the residual"},
    {0},
};

BrioLinear *brio_linear_new(BrioModel *model, GError **error)
{
    const BrioSection *section = brio_document_find(model->document, "solver", NULL);
    g_autoptr(BrioInstance) instance =
        brio_instance_for(&model->host, BRIO_KIND_SOLVER, section, BRIO_DEFAULT_SOLVER, schema, error);
    if (!instance || !brio_options_positive(instance->options, "tolerance", error))
        return NULL;
    const double tolerance = brio_options_number(instance->options, "tolerance");
    if (tolerance >= 1) {
        brio_refuse(error, brio_options_place(instance->options, "tolerance"),
                    "tolerance is %g, but must be below 1: it is the share of the residual that may be left.",
                    tolerance);
        return NULL;
    }
    BrioLinear *linear = g_new0(BrioLinear, 1);
    linear->tolerance = tolerance;
    linear->instance = g_steal_pointer(&instance);
    return linear;
}

void brio_linear_free(BrioLinear *linear)
{
    if (!linear)
        return;
    brio_instance_free(linear->instance);
    brio_matrix_clear(&linear->whole);
    g_free(linear);
}

static const BrioTeam *team_of(const BrioLinear *linear)
{
    return &linear->instance->host->workplace->team;
}

static bool gathers(const BrioLinear *linear)
{
    return team_of(linear)->count > 1 && !((const brio_solver *)linear->instance->functions)->distributed;
}

/* Every rank's items, of which this rank has `own`. */
static void *gather(const BrioTeam *team, const void *own, size_t size, const int64_t *starts)
{
    char *all = g_malloc((starts[team->count] + 1) * size);
    memcpy(all + starts[team->rank] * size, own, (starts[team->rank + 1] - starts[team->rank]) * size);
    brio_team_share(team, all, size, starts);
    return all;
}

static void gather_pattern(BrioLinear *linear)
{
    const BrioTeam *team = team_of(linear);
    const BrioMatrix *own = linear->matrix;
    const int64_t *rows = own->rank_starts;
    BrioMatrix *whole = &linear->whole;
    brio_matrix_clear(whole);
    int64_t *starts = whole->row_starts = g_new0(int64_t, own->abi.order + 1);
    for (int64_t row = 0; row < own->abi.row_count; row++)
        starts[own->abi.first_row + row + 1] = own->row_starts[row + 1] - own->row_starts[row];
    brio_team_share(team, starts + 1, sizeof(int64_t), rows);
    for (int64_t row = 0; row < own->abi.order; row++)
        starts[row + 1] += starts[row];

    whole->rank_starts = g_new(int64_t, team->count + 1); /* here, of each rank's entries */
    for (int rank = 0; rank <= team->count; rank++)
        whole->rank_starts[rank] = starts[rows[rank]];
    whole->columns = gather(team, own->columns, sizeof(int64_t), whole->rank_starts);
    whole->entries = g_new0(double, starts[own->abi.order] + 1);
    whole->abi =
        (brio_matrix){.size = sizeof(brio_matrix),
                      .order = own->abi.order,
                      .row_count = own->abi.order,
                      .row_starts = starts,
                      .columns = whole->columns,
                      .entries = whole->entries,
                      .rank_count = 1,
                      .dim = own->abi.dim,
                      .block_count = own->abi.block_count,
                      .blocks = g_memdup2(own->abi.blocks, own->abi.block_count * sizeof(brio_block)),
                      .row_blocks = gather(team, own->abi.row_blocks, sizeof(int), rows),
                      .row_components = gather(team, own->abi.row_components, sizeof(int), rows),
                      .row_nodes = gather(team, own->abi.row_nodes, sizeof(int64_t), rows),
                      .row_positions = gather(team, own->abi.row_positions, 3 * sizeof(double), rows),
                      .row_masses = gather(team, own->abi.row_masses, sizeof(double), rows)};
}

static void gather_entries(BrioLinear *linear)
{
    const BrioTeam *team = team_of(linear);
    const BrioMatrix *own = linear->matrix;
    BrioMatrix *whole = &linear->whole;
    memcpy(whole->entries + whole->rank_starts[team->rank], own->entries,
           own->row_starts[own->abi.row_count] * sizeof(double));
    brio_team_share(team, whole->entries, sizeof(double), whole->rank_starts);
    whole->abi.symmetric = own->abi.symmetric;
}

static bool agree(BrioLinear *linear, brio_status status, GError **error)
{
    return brio_team_agree(team_of(linear),
                           brio_instance_check(linear->instance, status, BRIO_ERROR_SOLVE, error), error);
}

bool brio_linear_factor(BrioLinear *linear, BrioMatrix *matrix, GError **error)
{
    const brio_solver *solver = linear->instance->functions;
    BrioReport *report = &linear->instance->host->workplace->report;
    const brio_matrix *given = gathers(linear) ? &linear->whole.abi : &matrix->abi;
    linear->matrix = matrix;
    if (linear->analysed != matrix->serial) {
        BRIO_TIMED(report, BRIO_PHASE_ANALYSE);
        linear->analysed = 0;
        if (gathers(linear))
            gather_pattern(linear);
        if (!agree(linear, solver->analyse(linear->instance->self, given), error))
            return false;
        linear->analysed = matrix->serial;
    }
    BRIO_TIMED(report, BRIO_PHASE_FACTOR);
    if (gathers(linear))
        gather_entries(linear);
    return agree(linear, solver->factor(linear->instance->self, given), error);
}

bool brio_linear_solve(BrioLinear *linear, const double *right_side, double *solution, double tolerance,
                       GError **error)
{
    const brio_solver *solver = linear->instance->functions;
    BRIO_TIMED(&linear->instance->host->workplace->report, BRIO_PHASE_SOLVE);
    const int64_t first = gathers(linear) ? 0 : linear->matrix->abi.first_row;
    linear->iterations = 0;
    const brio_status status = solver->solve(linear->instance->self, right_side + first, solution + first,
                                             MAX(tolerance, linear->tolerance), &linear->iterations);
    linear->most_iterations = MAX(linear->most_iterations, linear->iterations);
    if (!agree(linear, status, error))
        return false;
    brio_team_share(team_of(linear), solution, sizeof(double), linear->matrix->rank_starts);
    return true;
}
