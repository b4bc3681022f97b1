/* The residual and the Jacobian: sums over every form's batches, and the nodal terms. */
#include "assembly/assembler.h"

#include "assembly/adjoint.h"
#include "assembly/cell-jacobian.h"
#include "assembly/cells.h"
#include "assembly/colouring.h"
#include "assembly/pattern.h"
#include "evaluate/describe.h"
#include "state/inputs.h"
#include "state/nodes.h"

#include <string.h>

/* A matrix of at least so many entries is cleared by the threads, in so many pieces. */
enum { LEAST_SHARED_CLEARING = 1 << 18, CLEARING_JOBS = 16 };

struct BrioAssembler {
    GPtrArray *patches; /* an array for each form */
    BrioTerms terms;
    double *residuals; /* of each dof */
    bool has_residuals;
    BrioSparsity *sparsity;
    BrioCellJacobian *cell_jacobian;
    guint64 coloured_structure; /* that of the terms when the colours were chosen, and the sparsity made */
    guint64 sparsity_structure;
};

typedef struct {
    const BrioBatches *batches;
    const BrioEvaluation *evaluation;
    void *sums; /* the residuals, or the matrix */
    int first;  /* this rank's share of the batches, for the residual */
    int end;
} Job;

BrioAssembler *brio_assembler_new(const GPtrArray *forms, const BrioLayout *layout)
{
    BrioAssembler *assembler = g_new0(BrioAssembler, 1);
    assembler->terms.integrals = g_ptr_array_new_with_free_func((GDestroyNotify)brio_batches_free);
    assembler->terms.nodal_rows = g_array_new(FALSE, FALSE, sizeof(BrioNodalRow));
    assembler->residuals = g_new0(double, layout->dof_count + 1);
    assembler->patches = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    BRIO_FOR_EACH (const BrioForm, form, forms) {
        GPtrArray *patches = brio_integral_patches(form->integral, layout);
        g_ptr_array_add(assembler->patches, patches);
        BRIO_FOR_EACH (const BrioPatch, patch, patches)
            g_ptr_array_add(assembler->terms.integrals, brio_batches_new(form, patch, layout));
    }
    return assembler;
}

void brio_assembler_free(BrioAssembler *assembler)
{
    g_clear_pointer(&assembler->cell_jacobian, brio_cell_jacobian_free);
    g_ptr_array_unref(assembler->terms.integrals);
    g_ptr_array_unref(assembler->patches);
    g_array_unref(assembler->terms.nodal_rows);
    g_free(assembler->residuals);
    g_clear_pointer(&assembler->sparsity, brio_sparsity_unref);
    g_free(assembler);
}

static void add_residual(void *data, int batch, int worker)
{
    const Job *job = data;
    if (batch >= job->first && batch < job->end)
        brio_batch_add_residual(job->batches, job->evaluation, batch, &job->batches->workspaces[worker],
                                job->sums);
}

static void add_jacobian(void *data, int batch, int worker)
{
    const Job *job = data;
    brio_batch_add_jacobian(job->batches, job->evaluation, batch, &job->batches->workspaces[worker],
                            job->sums);
}

static bool report_fault(const BrioEvaluation *evaluation, const BrioIntegral *integral,
                         const BrioWorkspace *workspace, GError **error)
{
    const BrioMesh *mesh = integral->mesh;
    const BrioSection *section = integral->section;
    g_autofree char *point = brio_describe_point(evaluation, mesh, &workspace->fault);
    if (workspace->is_inverted && (brio_mesh_moves(mesh) || brio_mesh_follows_parameter(mesh)))
        return brio_give_up(
            error, "a cell of %s is inside out at %s. Take a smaller step, or move the mesh in another way.",
            mesh->section->title, point);
    if (workspace->is_inverted)
        return brio_refuse(error, mesh->section->location,
                           "a cell of %s is inside out at %s. Mend the mesh there, or refine it.",
                           mesh->section->title, point);
    const char *material = brio_section_text(section, "material");
    if (material)
        return brio_give_up(
            error,
            "%s (%s) is NaN or infinite at %s. Either the solid is inside out there, and needs "
            "its load in smaller steps; or a coefficient is out of range: see `brio inspect %s`.",
            section->title, section->location, point, material);
    const char *plugin = brio_section_text(section, "plugin");
    return brio_give_up(error,
                        "%s (%s%s%s) is NaN or infinite at %s. Check its coefficients there, and a new "
                        "plugin with \"brio verify\".",
                        section->title, plugin ? plugin : "", plugin ? ", " : "", section->location, point);
}

static bool integrate(BrioAssembler *assembler, BrioBatches *batches, const BrioEvaluation *evaluation,
                      GError **error)
{
    const BrioCommunicator *communicator = &evaluation->model->context->communicator;
    const gint64 count = batches->count;
    Job job = {batches, evaluation, assembler->residuals,
               (int)(count * communicator->rank / communicator->count),
               (int)(count * (communicator->rank + 1) / communicator->count)};
    if (assembler->coloured_structure != assembler->terms.structure)
        brio_batches_colour(batches, evaluation->state);
    for (int i = 0; i < batches->workspace_count; i++)
        batches->workspaces[i].faulty_batch = G_MAXINT;
    brio_batches_run(batches, add_residual, &job);

    const BrioWorkspace *faulty = NULL;
    for (int i = 0; i < batches->workspace_count; i++)
        if (batches->workspaces[i].faulty_batch < (faulty ? faulty->faulty_batch : G_MAXINT))
            faulty = &batches->workspaces[i];
    return !faulty || report_fault(evaluation, batches->form->integral, faulty, error);
}

/* Only the dofs of tested fields have residuals, so the memory of the rest is never touched. */
static bool sum_integrals(BrioAssembler *assembler, const BrioEvaluation *evaluation, GError **error)
{
    const BrioModel *model = evaluation->model;
    const BrioSlice *slices = evaluation->layout->slices;
    BRIO_FOR_EACH (const BrioField, field, model->fields)
        if (field->is_tested)
            memset(assembler->residuals + slices[field->index].first, 0,
                   slices[field->index].count * sizeof(double));
    bool is_sound = true;
    BRIO_FOR_EACH (BrioBatches, batches, assembler->terms.integrals)
        is_sound = is_sound && integrate(assembler, batches, evaluation, error);
    if (!brio_communicator_agree(&model->context->communicator, is_sound, error))
        return false;
    BRIO_FOR_EACH (const BrioField, field, model->fields)
        if (field->is_tested)
            brio_communicator_sum(&model->context->communicator,
                                  assembler->residuals + slices[field->index].first,
                                  slices[field->index].count);
    return true;
}

/* F_i = r_i + the sum over the constrained dofs c of (c's weight in row i) r_c. */
bool brio_assemble_residual(BrioAssembler *assembler, const BrioEvaluation *evaluation, BrioVector *residual,
                            GError **error)
{
    BrioContext *context = evaluation->model->context;
    if (!brio_communicator_agree(&context->communicator,
                                 brio_terms_update(&assembler->terms, evaluation, error), error))
        return false;
    BRIO_TIMED(&context->report, BRIO_PHASE_RESIDUAL);
    assembler->has_residuals = sum_integrals(assembler, evaluation, error);
    assembler->coloured_structure = assembler->has_residuals ? assembler->terms.structure : 0;
    if (!assembler->has_residuals)
        return false;
    BRIO_FOR_EACH_ELEMENT (const BrioNodalRow, row, assembler->terms.nodal_rows)
        assembler->residuals[row->dof] += row->residual.value;

    const GArray *constraints = evaluation->layout->constraints;
    double *sums = brio_vector_entries(residual);
    brio_layout_gather(evaluation->layout, assembler->residuals, sums);
    for (guint c = 0; c < constraints->len; c++) {
        const BrioExpansion rows = brio_gradient_expansion(evaluation->state->constrained[c].rows);
        for (int i = 0; i < rows.count; i++)
            sums[rows.entries[i].index] +=
                rows.entries[i].weight *
                assembler->residuals[g_array_index(constraints, BrioConstraint, c).dof];
    }
    return true;
}

void brio_assemble_shares(BrioAssembler *assembler, const BrioEvaluation *evaluation, BrioVector *shares)
{
    BRIO_TIMED(&evaluation->model->context->report, BRIO_PHASE_CHECKS);
    g_autofree double *of_dofs = g_new0(double, evaluation->layout->dof_count + 1);
    BRIO_FOR_EACH (const BrioBatches, batches, assembler->terms.integrals)
        for (int batch = 0; batch < batches->count; batch++)
            brio_batch_add_shares(batches, evaluation, batch, batches->workspaces, of_dofs);
    brio_layout_gather(evaluation->layout, of_dofs, brio_vector_entries(shares));
}

static bool fit_matrix(BrioAssembler *assembler, BrioEvaluation *evaluation, BrioMatrix **matrix,
                       GError **error)
{
    const bool is_outdated = assembler->sparsity_structure != assembler->terms.structure;
    if (!is_outdated && *matrix && (*matrix)->sparsity == assembler->sparsity)
        return true;
    BrioContext *context = evaluation->model->context;
    BRIO_TIMED(&context->report, BRIO_PHASE_PATTERN);
    g_clear_pointer(matrix, brio_matrix_unref);
    if (is_outdated) {
        g_clear_pointer(&assembler->sparsity, brio_sparsity_unref);
        assembler->sparsity = brio_make_sparsity(&assembler->terms, evaluation, error);
    }
    if (assembler->sparsity)
        *matrix = brio_matrix_new(assembler->sparsity, error);
    const bool made = brio_communicator_agree(&context->communicator, *matrix != NULL, error);
    assembler->sparsity_structure = made ? assembler->terms.structure : 0;
    return made;
}

static void clear_entries(void *data, int job, G_GNUC_UNUSED int worker)
{
    const BrioMatrix *matrix = data;
    const int64_t count = brio_sparsity_entry_count(matrix->sparsity);
    const int64_t first = count * job / CLEARING_JOBS;
    memset(matrix->entries + first, 0, (count * (job + 1) / CLEARING_JOBS - first) * sizeof(double));
}

bool brio_assemble_jacobian(BrioAssembler *assembler, BrioEvaluation *evaluation, BrioMatrix **matrix,
                            GError **error)
{
    if (!fit_matrix(assembler, evaluation, matrix, error))
        return false;
    BrioContext *context = evaluation->model->context;
    BRIO_TIMED(&context->report, BRIO_PHASE_JACOBIAN);
    const int64_t count = brio_sparsity_entry_count(assembler->sparsity);
    g_assert(*matrix);
    if (count < LEAST_SHARED_CLEARING)
        memset((*matrix)->entries, 0, count * sizeof(double));
    else
        brio_threads_run(context->threads, CLEARING_JOBS, clear_entries, *matrix);
    BRIO_FOR_EACH (const BrioBatches, batches, assembler->terms.integrals)
        brio_batches_run(batches, add_jacobian,
                         &(Job){.batches = batches, .evaluation = evaluation, .sums = *matrix});
    BRIO_FOR_EACH_ELEMENT (const BrioNodalRow, row, assembler->terms.nodal_rows) {
        BrioSparseEntry own;
        const BrioExpansion rows = brio_state_expansion(evaluation->state, row->dof, true, &own);
        const double factor = row->constrained < 0 ? 1 : assembler->residuals[row->constrained];
        for (int i = 0; i < rows.count; i++)
            brio_matrix_add_row(*matrix, rows.entries[i].index, factor * rows.entries[i].weight,
                                brio_gradient_expansion(row->residual.gradient));
    }
    return true;
}

BrioMatrix *brio_assembler_cell_jacobian(BrioAssembler *assembler, BrioEvaluation *evaluation, bool is_reused)
{
    if (!assembler->cell_jacobian)
        assembler->cell_jacobian = brio_cell_jacobian_new(&assembler->terms, evaluation, is_reused);
    return assembler->cell_jacobian ? brio_cell_jacobian_at(assembler->cell_jacobian, evaluation) : NULL;
}

const BrioSparsity *brio_assembler_sparsity(const BrioAssembler *assembler)
{
    return assembler->sparsity;
}

void brio_assembler_forget_calls(BrioAssembler *assembler)
{
    BRIO_FOR_EACH (BrioBatches, batches, assembler->terms.integrals)
        batches->has_calls = false;
}

const double *brio_assembler_reactions(const BrioAssembler *assembler)
{
    return assembler->has_residuals ? assembler->residuals : NULL;
}

/* A load goes to the unknowns that move its node. So the test function is made one more unknown. */
static bool add_passed_loads(BrioAssembler *assembler, const BrioEvaluation *evaluation, double *test,
                             GError **error)
{
    BrioState *state = evaluation->state;
    const GArray *constraints = state->layout->constraints;
    g_autoptr(BrioVector) values = brio_vector_clone(state->levels->pdata[0]);
    brio_state_outdate(state, true);
    state->seed = test;
    const bool updated = brio_terms_update(&assembler->terms, evaluation, error);
    state->seed = NULL;
    for (guint c = 0; updated && c < constraints->len; c++) {
        const BrioGradient *rows = state->constrained[c].rows;
        if (rows && rows->count > 0 && rows->entries[rows->count - 1].index == state->layout->unknown_count)
            test[g_array_index(constraints, BrioConstraint, c).dof] += rows->entries[rows->count - 1].weight;
    }
    brio_vector_copy(state->levels->pdata[0], values);
    brio_state_outdate(state, true);
    return updated;
}

bool brio_assembler_spread_test(BrioAssembler *assembler, const BrioEvaluation *evaluation,
                                const BrioField *field, double *test, GError **error)
{
    bool has_loads = false;
    BRIO_FOR_EACH (const BrioNodalTerm, term, evaluation->model->nodal_terms)
        has_loads |= term->is_reaction && term->field != field;
    if (has_loads && !add_passed_loads(assembler, evaluation, test, error))
        return false;
    brio_interpolate_hanging(evaluation->layout, field, test);
    return true;
}

bool brio_assembler_track(BrioAssembler *assembler, const BrioEvaluation *evaluation, GError **error)
{
    brio_assembler_forget_calls(assembler);
    brio_state_outdate(evaluation->state, true);
    const bool updated = brio_terms_update(&assembler->terms, evaluation, error);
    brio_assembler_forget_calls(assembler);
    return updated;
}

bool brio_assembler_pull_back(const BrioAssembler *assembler, BrioEvaluation *evaluation, const double *tests,
                              double *sums, GError **error)
{
    BRIO_FOR_EACH (const BrioIntegral, integral, evaluation->model->integrals)
        if (!brio_pull_back_integral(evaluation, integral, 1, tests, sums, error))
            return false;
    BRIO_FOR_EACH_ELEMENT (const BrioNodalRow, row, assembler->terms.nodal_rows)
        brio_add_gradient(
            sums, tests[row->dof] * (row->constrained < 0 ? 1 : assembler->residuals[row->constrained]),
            row->residual);
    return true;
}
