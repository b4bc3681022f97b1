/* Choosing the active rows, and replacing them. */
#include "discrete/bounds.h"

#include "evaluate/describe.h"
#include "evaluate/sample.h"

bool brio_model_has_bounds(const BrioModel *model)
{
    BRIO_FOR_EACH (const BrioField, field, model->fields)
        if (field->bounds[0])
            return true;
    return false;
}

static double *diagonal_of(const BrioMatrix *matrix, int64_t local)
{
    const BrioSparsity *sparsity = matrix->sparsity;
    int64_t at = sparsity->row_starts[local];
    while (sparsity->columns[at] != sparsity->abi.first_row + local)
        at++;
    return &matrix->entries[at];
}

/* For a multiplier, c_i = sum of J_ij^2 / |J_jj|: about what its diagonal would be if the unknowns j were
 * eliminated. So F_i / c_i has the multiplier's units. */
static double multiplier_weight(const BrioMatrix *jacobian, int64_t local, const double *diagonals,
                                double *norm)
{
    const BrioSparsity *sparsity = jacobian->sparsity;
    double sum = 0;
    for (int64_t at = sparsity->row_starts[local]; at < sparsity->row_starts[local + 1]; at++) {
        const double entry = fabs(jacobian->entries[at]);
        const double diagonal = fabs(diagonals[sparsity->columns[at]]);
        *norm += entry;
        sum += diagonal > 0 ? entry * entry / diagonal : 0;
    }
    return sum > 0 ? sum : 1;
}

BrioBounds *brio_bounds_new(const BrioLayout *layout, const BrioMatrix *jacobian)
{
    const BrioSparsity *sparsity = jacobian->sparsity;
    const int count = layout->unknown_count;
    const BrioBounds bounds = {g_new0(double, count + 1), g_new0(bool, count + 1), g_new0(bool, count + 1),
                               .hardness = INFINITY, .norms = g_new0(double, count + 1)};
    g_autofree double *diagonals = g_new0(double, count + 1);
    for (int64_t local = 0; local < sparsity->abi.row_count; local++)
        diagonals[sparsity->abi.first_row + local] = *diagonal_of(jacobian, local);
    brio_communicator_share(sparsity->communicator, diagonals, sizeof(double), sparsity->rank_starts);
    for (int row = 0; row < count; row++)
        bounds.can_soften[row] = diagonals[row] != 0;
    for (int64_t local = 0; local < sparsity->abi.row_count; local++) {
        const int64_t row = sparsity->abi.first_row + local;
        if (brio_layout_field_of(layout, layout->free_dofs[row])->bounds[0])
            bounds.weights[row] = diagonals[row] != 0
                                      ? diagonals[row]
                                      : multiplier_weight(jacobian, local, diagonals, &bounds.norms[row]);
    }
    brio_communicator_share(sparsity->communicator, bounds.weights, sizeof(double), sparsity->rank_starts);
    brio_communicator_share(sparsity->communicator, bounds.norms, sizeof(double), sparsity->rank_starts);
    return g_memdup2(&bounds, sizeof bounds);
}

void brio_bounds_free(BrioBounds *bounds)
{
    g_free(bounds->weights);
    g_free(bounds->norms);
    g_free(bounds->can_soften);
    g_free(bounds->is_active);
    g_free(bounds);
}

static bool is_soft(const BrioBounds *bounds, int64_t row)
{
    return isfinite(bounds->hardness) && bounds->can_soften[row];
}

/* A hard row is active if the trial value u - F / c is past a bound, and a soft one if u is. */
static void apply_to_row(BrioBounds *bounds, int row, double u, double lower, double upper, double *residual)
{
    const double c = bounds->weights[row];
    const double trial = is_soft(bounds, row) ? u : u - *residual / c;
    bool is_active = trial <= lower || trial >= upper;
    if (is_active && bounds->norms[row] > 0) {
        const double gap = MAX(lower - trial, trial - upper) * c / bounds->norms[row];
        is_active = gap >= bounds->reach;
        bounds->least_gap = is_active ? MIN(bounds->least_gap, gap) : bounds->least_gap;
    }
    if (!is_active && bounds->norms[row] > 0 && bounds->compliance > 0)
        *residual += bounds->compliance * c * (u - CLAMP(0, lower, upper));
    const double excess = c * (u - (trial <= lower ? lower : upper));
    bounds->has_changed |= is_active != bounds->is_active[row];
    bounds->is_active[row] = is_active;
    if (is_active)
        *residual = is_soft(bounds, row) ? *residual + bounds->hardness * excess : excess;
}

static bool apply_to_field(BrioBounds *bounds, BrioEvaluation *evaluation, const BrioField *field,
                           double *residual, GError **error)
{
    const BrioLayout *layout = evaluation->layout;
    const BrioSpace *space = brio_layout_space(layout, field);
    g_autofree double *values =
        brio_sample_nodes(evaluation, space, 2 * field->components, field->bounds, error);
    for (int node = 1; values && node < space->node_count; node++)
        for (int c = 0; c < field->components; c++) {
            const int dof = brio_layout_dof(layout, field, node, c);
            const double *pair = values + 2 * ((size_t)node * field->components + c);
            if (!(pair[0] <= pair[1])) {
                g_autofree char *what = brio_describe_dof(evaluation, dof);
                return brio_give_up(
                    error, "%s: %s has the lower bound %g and the upper bound %g. Check both formulas.",
                    field->section->location, what, pair[0], pair[1]);
            }
            const int row = layout->links[dof];
            if (row >= 0 && brio_basis_order(brio_space_owner(space, node), space->owner_nodes[node]) == 0)
                apply_to_row(bounds, row, evaluation->state->values[dof], pair[0], pair[1], &residual[row]);
        }
    return values != NULL;
}

bool brio_bounds_apply(BrioBounds *bounds, BrioEvaluation *evaluation, BrioVector *residual, GError **error)
{
    bounds->has_changed = false;
    bounds->least_gap = INFINITY;
    BRIO_FOR_EACH (const BrioField, field, evaluation->model->fields)
        if (field->bounds[0] &&
            !apply_to_field(bounds, evaluation, field, brio_vector_entries(residual), error))
            return false;
    return true;
}

void brio_bounds_apply_to_jacobian(const BrioBounds *bounds, BrioMatrix *jacobian)
{
    const BrioSparsity *sparsity = jacobian->sparsity;
    for (int64_t local = 0; local < sparsity->abi.row_count; local++) {
        const int64_t row = sparsity->abi.first_row + local;
        if (!bounds->is_active[row] && bounds->norms[row] > 0)
            *diagonal_of(jacobian, local) += bounds->compliance * bounds->weights[row];
        if (!bounds->is_active[row])
            continue;
        for (int64_t at = sparsity->row_starts[local];
             !is_soft(bounds, row) && at < sparsity->row_starts[local + 1]; at++)
            jacobian->entries[at] = 0;
        *diagonal_of(jacobian, local) += (is_soft(bounds, row) ? bounds->hardness : 1) * bounds->weights[row];
    }
}
