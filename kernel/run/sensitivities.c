/* Derivatives and inner products, as a study calls for them. */
#include "run/sensitivities.h"

#include "adapt/transfer.h"
#include "algebra/whole.h"
#include "discrete/adjoint.h"
#include "discrete/operators.h"
#include "evaluate/pinned.h"
#include "newton/diagnosis.h"
#include "run/calls.h"
#include "run/vectors.h"
#include "state/inputs.h"

#include <string.h>

static brio_result expand(brio_discrete *table, double shift, brio_vector *change, brio_vector *dofs)
{
    BrioDiscrete *discrete = brio_table_problem(table);
    const BrioVector *from = brio_handle_vector(table, change, BRIO_UNKNOWNS, __func__);
    const BrioVector *to = brio_handle_vector(table, dofs, BRIO_ALL_DOFS, __func__);
    GError *error = NULL;
    if (!from || !to || !brio_discrete_shifted_residual(discrete, &shift, NULL, &error))
        return brio_table_return(table, error);
    for (int dof = 0; dof < discrete->state->layout->dof_count; dof++) {
        BrioSparseEntry own;
        const BrioExpansion expansion = brio_state_expansion(discrete->state, dof, false, &own);
        double sum = 0;
        for (int i = 0; i < expansion.count; i++)
            sum += expansion.entries[i].weight * brio_vector_entries(from)[expansion.entries[i].index];
        brio_vector_entries(to)[dof] = sum;
    }
    return brio_table_return(table, NULL);
}

static BrioVector *optional(brio_discrete *table, brio_vector *handle, brio_vector_kind kind)
{
    return handle ? brio_handle_vector(table, handle, kind, "pull_back") : NULL;
}

static void hand_out(BrioVector *vector, const double *entries)
{
    if (vector)
        memcpy(brio_vector_entries(vector), entries, brio_vector_length(vector) * sizeof(double));
}

/* The index of a varied parameter or a result among the inputs; -1 after a misuse. */
static int find_input(brio_discrete *table, const char *name)
{
    const BrioDiscrete *discrete = brio_table_problem(table);
    const BrioParameter *parameter = brio_names_find(discrete->reader, BRIO_PARAMETER_NAME, name);
    if (parameter && parameter->varies)
        return brio_parameter_input(discrete->state->layout, parameter->index);
    for (guint i = 0; i < discrete->reader->results->len; i++)
        if (g_str_equal(name, g_array_index(discrete->reader->results, BrioNamedNumber, i).name))
            return brio_result_input(discrete->state->layout, (int)i);
    brio_table_expect(table, false, "pull_back", "the names of varied parameters or of results");
    return -1;
}

static brio_result pull_back(brio_discrete *table, const brio_adjoint *given)
{
    brio_adjoint adjoint;
    brio_struct_widen(&adjoint, sizeof adjoint, given);
    const BrioLagrangian lagrangian = {adjoint.formula, optional(table, adjoint.multipliers, BRIO_UNKNOWNS),
                                       optional(table, adjoint.weights, BRIO_ALL_DOFS), adjoint.shift,
                                       adjoint.name_count == 0};
    GError *error = NULL;
    g_autofree double *sums = brio_discrete_pull_back(brio_table_problem(table), &lagrangian, &error);
    if (!sums)
        return brio_table_return(table, error);
    const BrioLayout *layout = brio_table_problem(table)->state->layout;
    for (int dof = 0; dof < layout->dof_count; dof++)
        if (layout->links[dof] == BRIO_FIXED)
            sums[brio_dof_input(layout, 0, dof)] = 0;
    hand_out(optional(table, adjoint.by_unknowns, BRIO_UNKNOWNS), sums);
    for (int order = 0; order <= 2; order++)
        hand_out(optional(table, order ? adjoint.by_offsets[order] : adjoint.by_pinned, BRIO_ALL_DOFS),
                 sums + brio_dof_input(layout, order, 0));
    for (int i = 0; i < adjoint.name_count; i++) {
        const int input = find_input(table, adjoint.names[i]);
        adjoint.by_names[i] = input < 0 ? NAN : sums[input];
    }
    return brio_table_return(table, NULL);
}

static brio_result pull_back_transfer(brio_discrete *table, brio_snapshot *adapted, int count,
                                      const double *weights, double *sums)
{
    const BrioLayout *old = brio_table_problem(table)->state->layout;
    GError *error = NULL;
    if (!brio_table_expect(table, g_hash_table_contains(((BrioRun *)table)->snapshots, adapted), __func__,
                           "a snapshot that has not been freed"))
        return brio_table_return(table, NULL);
    const BrioLayout *layout = ((const BrioState *)adapted)->layout;
    for (gint64 i = 0; i < count && !error; i++)
        brio_pull_back_transfer(layout, old, weights + i * layout->dof_count, sums + i * old->dof_count,
                                &error);
    return brio_table_return(table, error);
}

static brio_result weigh(brio_discrete *table, brio_vector *scales, brio_vector *masses)
{
    BrioDiscrete *discrete = brio_table_problem(table);
    BrioVector *sizes = brio_handle_vector(table, scales, BRIO_UNKNOWNS, __func__);
    const BrioVector *integrals = brio_handle_vector(table, masses, BRIO_UNKNOWNS, __func__);
    g_autoptr(BrioMatrix) matrix = NULL;
    GError *error = NULL;
    if (!sizes || !integrals || !brio_discrete_jacobian(discrete, NULL, &matrix, &error))
        return brio_table_return(table, error);
    const BrioSystem system = brio_discrete_system(discrete);
    BrioScales *found = brio_scales_new(discrete->model->context, matrix->sparsity);
    g_autoptr(GError) singularity = NULL;
    g_autoptr(BrioVector) zero = brio_vector_new(system.unknown_count);
    brio_diagnose(found, matrix, &system, &singularity);
    system.get(discrete, sizes);
    brio_scales_update(found, matrix, sizes, zero, zero);
    for (int row = 0; row < system.unknown_count; row++)
        brio_vector_entries(sizes)[row] = brio_scales_of_row(found, row);
    brio_scales_free(found);
    brio_gather_into(matrix->sparsity->communicator, brio_vector_entries(integrals),
                     matrix->sparsity->row_masses, sizeof(double), matrix->sparsity->rank_starts);
    return brio_table_return(table, NULL);
}

static brio_result visit_pinned(brio_discrete *table, const char *name, brio_point_visitor *visit, void *data)
{
    const BrioField *field = brio_names_find(brio_table_problem(table)->reader, BRIO_FIELD_NAME, name);
    g_auto(BrioEvaluation) evaluation = brio_discrete_evaluation(brio_table_problem(table));
    GError *error = NULL;
    if (brio_table_expect(table, field && field->mesh, __func__, "the name of a field"))
        brio_visit_pinned(&evaluation, field, visit, data, &error);
    return brio_table_return(table, error);
}

void brio_table_add_sensitivities(brio_discrete *table)
{
    table->expand = expand;
    table->pull_back = pull_back;
    table->pull_back_transfer = pull_back_transfer;
    table->weigh = weigh;
    table->visit_pinned = visit_pinned;
}
