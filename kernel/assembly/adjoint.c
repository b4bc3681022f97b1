/* With the integrand f a function of leaves l_j, and a field's leaf the sum of D phi_a u_a,
 *
 *     d(integral) = the sum over the points q and the leaves j of w_q df/dl_j dl_j.
 *
 * The factors of the du_a are added up first, and then chained once for each dof. */
#include "assembly/adjoint.h"

#include "assembly/form.h"
#include "evaluate/point.h"
#include "evaluate/sample.h"
#include "model/symbols.h"
#include "state/inputs.h"

typedef struct {
    BrioEvaluation *evaluation;
    double weight;
    double *sums;
    double *factors; /* [derivative by time][dof] */
    GPtrArray *leaves;
    GPtrArray *partials;
    const BrioPatch *patch;
    GPtrArray *tables; /* for each leaf; NULL unless it is of a field on a mesh */
} Sweep;

static bool differentiate(Sweep *sweep, BrioNode integrand, GError **error)
{
    BrioEvaluators *evaluators = sweep->evaluation->evaluators;
    const BrioProgram *program = brio_program_for(evaluators->programs, 1, &integrand);
    for (int i = 0; i < program->input_count; i++) {
        BrioNode leaf = program->steps[i].node;
        BrioNode partial = NULL;
        if (!(leaf->traits & brio_tracked_traits(sweep->evaluation)))
            continue;
        if (!brio_differentiate(evaluators->model->pool, 1, &integrand, brio_partial_derivative, (void *)leaf,
                                &partial, error))
            return false;
        g_ptr_array_add(sweep->leaves, (gpointer)leaf);
        g_ptr_array_add(sweep->partials, (gpointer)partial);
    }
    return true;
}

/* `partials` has df/dl_j at the first point, and the next point's lie a row of leaves further on. */
static void add_field_leaf(const Sweep *sweep, int j, int index, const double *partials)
{
    const BrioLayout *layout = sweep->evaluation->layout;
    const BrioSymbol *symbol = &((BrioNode)sweep->leaves->pdata[j])->symbol;
    const BrioSpace *space = brio_layout_space(layout, symbol->owner);
    const int cell = brio_patch_cell(sweep->patch, symbol->side, index);
    const int count = brio_space_basis(space, cell)->abi.count;
    const double *table = sweep->tables->pdata[j];
    double *factors = sweep->factors + (size_t)symbol->time_order * layout->dof_count;
    for (int a = 0; a < count; a++) {
        double sum = 0;
        for (int q = 0; q < sweep->patch->points[0]->count; q++)
            sum += table[q * brio_padded(count) + a] * partials[(size_t)q * sweep->leaves->len];
        factors[brio_layout_dof(layout, symbol->owner, brio_space_nodes(space, cell)[a], symbol->index)] +=
            sum * brio_transform_scale(space->transform, cell, a);
    }
}

/* A call is evaluated at each point, and any other leaf once. */
static void add_other_leaf(const Sweep *sweep, int j, int index, const double *partials)
{
    const BrioQuadrature *quadrature = sweep->patch->points[0];
    BrioNode leaf = sweep->leaves->pdata[j];
    double factor = 0;
    for (int q = 0; q < quadrature->count; q++) {
        factor += sweep->weight * quadrature->weights[q] * partials[(size_t)q * sweep->leaves->len];
        if (leaf->op != BRIO_OP_CALL && q + 1 < quadrature->count)
            continue;
        BrioCellPoint point[2];
        brio_patch_point(sweep->patch, index, q, point);
        brio_add_gradient(sweep->sums, factor, brio_evaluate_at(sweep->evaluation, leaf, point));
        factor = 0;
    }
}

static void tabulate(Sweep *sweep, const BrioPatch *patch)
{
    sweep->patch = patch;
    g_ptr_array_set_size(sweep->tables, 0);
    BRIO_FOR_EACH (const BrioExpression, leaf, sweep->leaves) {
        const BrioField *field = brio_leaf_field(leaf);
        g_ptr_array_add(sweep->tables,
                        field && field->mesh ? brio_leaf_tabulate(&leaf->symbol, patch, true) : NULL);
    }
}

static void add_cell(void *data, const BrioPatch *patch, int index, const double *partials)
{
    Sweep *sweep = data;
    if (patch != sweep->patch)
        tabulate(sweep, patch);
    for (int j = 0; j < (int)sweep->leaves->len; j++)
        (sweep->tables->pdata[j] ? add_field_leaf : add_other_leaf)(sweep, j, index, partials + j);
}

static void chain_dofs(const Sweep *sweep, const BrioField *field, int order)
{
    const BrioLayout *layout = sweep->evaluation->layout;
    const BrioSlice *slice = brio_layout_slice(layout, field);
    const double *factors = sweep->factors + (size_t)order * layout->dof_count;
    for (int dof = slice->first; dof < slice->first + slice->count; dof++)
        if (factors[dof] != 0)
            brio_add_gradient(sweep->sums, sweep->weight * factors[dof],
                              brio_read_rate(sweep->evaluation, field, dof, order));
}

bool brio_pull_back_integral(BrioEvaluation *evaluation, const BrioIntegral *integral, double weight,
                             const double *tests, double *sums, GError **error)
{
    g_autofree double *factors = g_new0(double, 3 * (size_t)evaluation->layout->dof_count);
    g_autoptr(GPtrArray) leaves = g_ptr_array_new();
    g_autoptr(GPtrArray) partials = g_ptr_array_new();
    g_autoptr(GPtrArray) tables = g_ptr_array_new_with_free_func(g_free);
    Sweep sweep = {evaluation, weight, sums, factors, leaves, partials, NULL, tables};
    if (!differentiate(&sweep, integral->integrand, error))
        return brio_blame(error, integral->section->location, NULL);
    g_autoptr(GPtrArray) patches = brio_integral_patches(integral, evaluation->layout);
    g_auto(BrioEvaluation) plain = brio_evaluation_of(evaluation->evaluators, evaluation->state);
    plain.tests = tests;
    if (leaves->len > 0 && !brio_sample(&plain, patches, (int)partials->len,
                                        (const BrioNode *)partials->pdata, add_cell, &sweep, error))
        return false;
    BRIO_FOR_EACH (const BrioField, field, evaluation->model->fields)
        for (int order = 0; order <= field->time_order; order++)
            chain_dofs(&sweep, field, order);
    return brio_tape_check(&evaluation->tape, error);
}
