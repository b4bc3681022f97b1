/* Showing the batches of the forms to a solver: their tables, their places and their derivatives. */
#include "assembly/cell-jacobian.h"

#include "assembly/hints.h"
#include "model/symbols.h"

G_STATIC_ASSERT(sizeof(struct brio_link_entry) == sizeof(BrioSparseEntry));

/* What lies behind a brio_cell_sum. */
typedef struct {
    const BrioBatches *batches;
    GArray *factors[2]; /* of brio_factor: the tests, and the trials */
    GArray *indices[2]; /* of each among the form's */
    GPtrArray *tables;
    GPtrArray *machines; /* for each worker, made when it is first needed */
} Sum;

struct BrioCellJacobian {
    brio_cell_jacobian abi;
    const BrioTerms *terms;
    guint64 structure;
    const BrioField *field;
    BrioEvaluation evaluation; /* a copy, which owns nothing */
    GArray *shown;             /* of brio_cell_sum */
    GArray *sums;
    GArray *linked; /* the constraint of each link */
    int *places;    /* of each constraint */
    BrioMatrix *matrix;
};

static void find_places(const brio_cell_jacobian *abi, int sum, int cell, int *places)
{
    const BrioCellJacobian *jacobian = (const BrioCellJacobian *)abi;
    const BrioBatches *batches = g_array_index(jacobian->sums, Sum, sum).batches;
    const BrioLayout *layout = batches->layout;
    const BrioField *field = jacobian->field;
    const int *nodes =
        brio_space_nodes(brio_layout_space(layout, field), brio_patch_cell(batches->patch, 0, cell));
    for (int a = 0; a < abi->sums[sum].basis->count; a++)
        for (int c = 0; c < field->components; c++) {
            const int dof = brio_layout_dof(layout, field, nodes[a], c);
            const int constraint = brio_layout_constraint_index(layout, dof);
            *places++ = constraint < 0 ? layout->links[dof] : jacobian->places[constraint];
        }
}

static brio_link find_link(const brio_cell_jacobian *abi, int link, bool of_rows)
{
    const BrioCellJacobian *jacobian = (const BrioCellJacobian *)abi;
    const BrioConstrainedDof *dof =
        &jacobian->evaluation.state->constrained[g_array_index(jacobian->linked, int, link)];
    const BrioExpansion expansion = brio_gradient_expansion(of_rows ? dof->rows : dof->gradient);
    return (brio_link){expansion.count, (const struct brio_link_entry *)expansion.entries};
}

static void differentiate(const brio_cell_jacobian *abi, int index, int first, int worker,
                          const double **derivatives)
{
    const BrioCellJacobian *jacobian = (const BrioCellJacobian *)abi;
    const Sum *sum = &g_array_index(jacobian->sums, Sum, index);
    const BrioBatches *batches = sum->batches;
    BrioMachine **machine = (BrioMachine **)&sum->machines->pdata[worker];
    if (!*machine)
        *machine = brio_cell_evaluator_machine(batches->evaluators[1]);
    brio_batch_evaluate(batches, batches->evaluators[1], &jacobian->evaluation,
                        MIN(first / abi->width, batches->count - 1), *machine);
    BRIO_FOR_EACH_ELEMENT (const int, j, sum->indices[1])
        BRIO_FOR_EACH_ELEMENT (const int, i, sum->indices[0]) {
            const int output = *j * (int)batches->form->test_factors->len + *i;
            *derivatives++ =
                brio_machine_is_zero(*machine, output) ? NULL : brio_machine_output(*machine, output);
        }
}

static void run(const brio_cell_jacobian *abi, int count, brio_job *job, void *data)
{
    brio_threads_run(((const BrioCellJacobian *)abi)->evaluation.model->context->threads, count, job, data);
}

static void clear_sum(gpointer data)
{
    Sum *sum = data;
    for (int k = 0; k < 2; k++) {
        g_array_unref(sum->factors[k]);
        g_array_unref(sum->indices[k]);
    }
    g_ptr_array_unref(sum->tables);
    g_ptr_array_unref(sum->machines);
}

/* Lists the field's own among the tests or the trials. Returns false if another could follow the unknowns. */
static bool list_factors(Sum *sum, int k, const BrioField *field)
{
    const GPtrArray *leaves = k ? sum->batches->form->trial_factors : sum->batches->form->test_factors;
    for (int i = 0; i < (int)leaves->len; i++) {
        BrioNode leaf = leaves->pdata[i];
        if (!brio_leaf_field(leaf))
            return false;
        if (brio_leaf_field(leaf) != field)
            continue;
        double *table = brio_leaf_tabulate(&leaf->symbol, sum->batches->patch, false);
        const int *by = leaf->symbol.derivative;
        const brio_factor factor = {leaf->symbol.index, {by[0], by[1], by[2]}, table};
        g_ptr_array_add(sum->tables, table);
        g_array_append_val(sum->factors[k], factor);
        g_array_append_val(sum->indices[k], i);
    }
    return true;
}

static bool add_sum(BrioCellJacobian *jacobian, const BrioBatches *batches)
{
    Sum sum = {
        batches,
        {g_array_new(FALSE, FALSE, sizeof(brio_factor)), g_array_new(FALSE, FALSE, sizeof(brio_factor))},
        {g_array_new(FALSE, FALSE, sizeof(int)), g_array_new(FALSE, FALSE, sizeof(int))},
        g_ptr_array_new_with_free_func(g_free),
        g_ptr_array_new_with_free_func((GDestroyNotify)brio_machine_free)};
    const bool is_local = !batches->patch->points[1] && list_factors(&sum, 0, jacobian->field) &&
                          list_factors(&sum, 1, jacobian->field);
    if (!is_local || sum.factors[0]->len == 0 || sum.factors[1]->len == 0) {
        clear_sum(&sum);
        return is_local;
    }
    const BrioQuadrature *points = batches->patch->points[0];
    const brio_basis *basis = &brio_element_on(jacobian->field->element, points->cell)->abi;
    const brio_cell_sum shown = {.shape = &points->cell->shape,
                                 .basis = basis,
                                 .cell_count = (int)batches->patch->cells[0]->len,
                                 .point_count = points->count,
                                 .points = (const double(*)[3])points->points,
                                 .weights = points->weights,
                                 .stride = brio_padded(basis->count),
                                 .test_count = (int)sum.factors[0]->len,
                                 .trial_count = (int)sum.factors[1]->len,
                                 .tests = (const brio_factor *)sum.factors[0]->data,
                                 .trials = (const brio_factor *)sum.factors[1]->data};
    g_ptr_array_set_size(sum.machines, jacobian->abi.worker_count);
    g_array_append_val(jacobian->sums, sum);
    g_array_append_val(jacobian->shown, shown);
    return true;
}

/* Returns false if a dof of another field follows the unknowns. */
static bool number_links(BrioCellJacobian *jacobian, const BrioState *state)
{
    const GArray *constraints = state->layout->constraints;
    jacobian->places = g_new(int, constraints->len + 1);
    for (int c = 0; c < (int)constraints->len; c++) {
        const bool follows = brio_gradient_expansion(state->constrained[c].gradient).count > 0 ||
                             brio_gradient_expansion(state->constrained[c].rows).count > 0;
        if (follows && g_array_index(constraints, BrioConstraint, c).field != jacobian->field)
            return false;
        jacobian->places[c] = follows ? state->layout->unknown_count + (int)jacobian->linked->len : -1;
        if (follows)
            g_array_append_val(jacobian->linked, c);
    }
    return true;
}

static const BrioField *only_field(const BrioTerms *terms, const BrioLayout *layout)
{
    const BrioField *field = brio_layout_field_of(layout, layout->free_dofs[0]);
    bool is_alone = field->mesh && field->element->is_nodal && !brio_layout_space(layout, field)->transform;
    BRIO_FOR_EACH (const BrioField, other, layout->model->fields)
        is_alone &= other == field || !brio_layout_has_unknowns(layout, other);
    BRIO_FOR_EACH_ELEMENT (const BrioNodalRow, row, terms->nodal_rows)
        is_alone &= brio_gradient_expansion(row->residual.gradient).count == 0;
    return is_alone ? field : NULL;
}

static bool describe(BrioCellJacobian *jacobian, BrioEvaluation *evaluation)
{
    bool is_local = number_links(jacobian, evaluation->state);
    BRIO_FOR_EACH (const BrioBatches, batches, jacobian->terms->integrals)
        is_local = is_local && add_sum(jacobian, batches);
    const int64_t starts[] = {0, evaluation->layout->unknown_count};
    g_autoptr(BrioSparsity) rows =
        brio_sparsity_new(&evaluation->model->context->communicator, g_memdup2(starts, sizeof starts), 1);
    g_autoptr(GError) ignored = NULL;
    if (!is_local || !brio_add_hints(rows, evaluation, false, &ignored) || rows->row_pieces)
        return false;
    jacobian->matrix = brio_matrix_unassembled(rows, &jacobian->abi);
    jacobian->abi.rows = &rows->abi;
    jacobian->abi.sum_count = (int)jacobian->shown->len;
    jacobian->abi.sums = (const brio_cell_sum *)jacobian->shown->data;
    jacobian->abi.link_count = (int)jacobian->linked->len;
    return true;
}

BrioCellJacobian *brio_cell_jacobian_new(const BrioTerms *terms, BrioEvaluation *evaluation, bool is_reused)
{
    BrioContext *context = evaluation->model->context;
    BRIO_TIMED(&context->report, BRIO_PHASE_PATTERN);
    const BrioField *field = only_field(terms, evaluation->layout);
    if (!field || context->communicator.count > 1)
        return NULL;
    BrioCellJacobian *jacobian = g_new(BrioCellJacobian, 1);
    *jacobian = (BrioCellJacobian){.abi = {.size = sizeof(brio_cell_jacobian),
                                           .is_reused = is_reused,
                                           .places = find_places,
                                           .link = find_link,
                                           .width = evaluation->model->lanes->width,
                                           .differentiate = differentiate,
                                           .worker_count = brio_threads_count(context->threads),
                                           .run = run},
                                   .terms = terms,
                                   .structure = terms->structure,
                                   .field = field,
                                   .shown = g_array_new(FALSE, FALSE, sizeof(brio_cell_sum)),
                                   .sums = g_array_new(FALSE, FALSE, sizeof(Sum)),
                                   .linked = g_array_new(FALSE, FALSE, sizeof(int))};
    g_array_set_clear_func(jacobian->sums, clear_sum);
    if (!describe(jacobian, evaluation))
        g_clear_pointer(&jacobian, brio_cell_jacobian_free);
    return jacobian;
}

void brio_cell_jacobian_free(BrioCellJacobian *jacobian)
{
    g_array_unref(jacobian->shown);
    g_array_unref(jacobian->sums);
    g_array_unref(jacobian->linked);
    g_free(jacobian->places);
    g_clear_pointer(&jacobian->matrix, brio_matrix_unref);
    g_free(jacobian);
}

BrioMatrix *brio_cell_jacobian_at(BrioCellJacobian *jacobian, const BrioEvaluation *evaluation)
{
    jacobian->evaluation = *evaluation;
    return jacobian->structure == jacobian->terms->structure ? jacobian->matrix : NULL;
}
