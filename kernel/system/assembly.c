/* The residual and the Jacobian: sums over every integral's batches, and the nodal terms. */
#include "system/batches.h"

#include <string.h>

enum { CLEARING_JOBS = 16, LEAST_SHARED_CLEARING = 1 << 18 };

typedef struct {
    BrioBatches *batches;
    BrioAssembly *assembly;
    int first; /* this rank's share of the batches, for the residual */
    int end;
} Job;

static void add_residual(void *data, int batch, int worker)
{
    const Job *job = data;
    if (batch >= job->first && batch < job->end)
        brio_batch_add_residual(job->batches, batch, &job->batches->workspaces[worker],
                                job->assembly->residuals);
}

static void add_jacobian(void *data, int batch, int worker)
{
    const Job *job = data;
    brio_batch_add_jacobian(job->batches, batch, &job->batches->workspaces[worker], &job->assembly->matrix);
}

static bool report_fault(const BrioBatches *batches, const BrioWorkspace *workspace, GError **error)
{
    const BrioIntegral *integral = batches->form->integral;
    const BrioMesh *mesh = integral->mesh;
    const char *plugin = brio_section_text(integral->section, "plugin");
    g_autofree char *point = brio_system_describe_place(batches->system, integral->mesh, &workspace->fault);
    const bool moves = mesh->position != mesh->reference ||
                       brio_options_traits(mesh->instance->options) & BRIO_USES_PARAMETER;
    if (workspace->is_inverted && moves)
        return brio_give_up(
            error, "a cell of %s is inside out at %s. Take a smaller step, or move the mesh in another way.",
            mesh->section->title, point);
    if (workspace->is_inverted)
        return brio_refuse(error, mesh->section->place,
                           "a cell of %s is inside out at %s. Mend the mesh there, or refine it.",
                           mesh->section->title, point);
    const char *material = brio_section_text(integral->section, "material");
    if (material)
        return brio_give_up(
            error,
            "%s (%s) is NaN or infinite at %s. Either the solid is inside out there, and needs "
            "its load in smaller steps; or a coefficient is out of range: see `brio inspect %s`.",
            integral->section->title, integral->section->place, point, material);
    return brio_give_up(error,
                        "%s (%s%s%s) is NaN or infinite at %s. Check its coefficients there, and a new "
                        "plugin with \"brio verify\".",
                        integral->section->title, plugin ? plugin : "", plugin ? ", " : "",
                        integral->section->place, point);
}

static bool integrate(BrioAssembly *assembly, BrioBatches *batches, const BrioTeam *team, GError **error)
{
    const gint64 count = batches->batches->len;
    Job job = {batches, assembly, (int)(count * team->rank / team->count),
               (int)(count * (team->rank + 1) / team->count)};
    if (assembly->scheduled != assembly->structure)
        brio_batches_schedule(batches);
    for (int i = 0; i < batches->workspace_count; i++)
        batches->workspaces[i].faulty_batch = G_MAXINT;
    brio_batches_run(batches, add_residual, &job);

    const BrioWorkspace *first = batches->workspaces;
    for (int i = 1; i < batches->workspace_count; i++)
        first = batches->workspaces[i].faulty_batch < first->faulty_batch ? &batches->workspaces[i] : first;
    return !first || first->faulty_batch == G_MAXINT || report_fault(batches, first, error);
}

/* Only the values of fields that are tested have residuals. The pages of the rest are never touched. */
static void clear_residuals(const BrioSystem *system)
{
    for (guint i = 0; i < system->model->fields->len; i++)
        if (((BrioField *)system->model->fields->pdata[i])->is_tested)
            memset(system->assembly->residuals + system->slices[i].first, 0,
                   system->slices[i].count * sizeof(double));
}

static void sum_residuals_over_ranks(const BrioSystem *system)
{
    for (guint i = 0; i < system->model->fields->len; i++)
        if (((BrioField *)system->model->fields->pdata[i])->is_tested)
            brio_team_sum(&system->model->host.workplace->team,
                          system->assembly->residuals + system->slices[i].first, system->slices[i].count);
}

bool brio_assemble_residual(BrioSystem *system, double *residual, GError **error)
{
    BrioWorkplace *workplace = system->model->host.workplace;
    if (!brio_team_agree(&workplace->team, brio_system_update(system, error), error))
        return false;
    BRIO_TIMED(&workplace->report, BRIO_PHASE_RESIDUAL);
    BrioAssembly *assembly = system->assembly;
    const BrioStore *store = &system->store;
    double *residuals = assembly->residuals;
    clear_residuals(system);
    bool is_sound = true;
    for (guint i = 0; is_sound && i < assembly->integrals->len; i++)
        is_sound = integrate(assembly, assembly->integrals->pdata[i], &workplace->team, error);
    assembly->has_residuals = brio_team_agree(&workplace->team, is_sound, error);
    assembly->scheduled = assembly->has_residuals ? assembly->structure : 0;
    if (!assembly->has_residuals)
        return false;
    sum_residuals_over_ranks(system);
    for (guint i = 0; i < assembly->nodal_rows->len; i++) {
        const BrioNodalRow *row = &g_array_index(assembly->nodal_rows, BrioNodalRow, i);
        residuals[row->value] += row->residual.value;
    }

    for (int equation = 0; equation < store->free_count; equation++)
        residual[equation] = residuals[store->free_values[equation]];
    for (guint i = 0; i < store->dependents->len; i++) {
        const BrioDependent *dependent = &g_array_index(store->dependents, BrioDependent, i);
        const BrioSpread rows = brio_gradient_spread(dependent->rows);
        for (int s = 0; s < rows.count; s++)
            residual[rows.slopes[s].index] += rows.slopes[s].weight * residuals[dependent->value];
    }
    return true;
}

static void clear_entries(void *data, int job, int worker)
{
    (void)worker;
    const BrioMatrix *matrix = data;
    const int64_t count = matrix->row_starts[matrix->abi.row_count];
    const int64_t first = count * job / CLEARING_JOBS;
    memset(matrix->entries + first, 0, (count * (job + 1) / CLEARING_JOBS - first) * sizeof(double));
}

BrioMatrix *brio_assemble_jacobian(BrioSystem *system, GError **error)
{
    BrioWorkplace *workplace = system->model->host.workplace;
    BrioAssembly *assembly = system->assembly;
    BrioMatrix *matrix = &assembly->matrix;
    if (assembly->pattern_structure != assembly->structure) {
        const bool made =
            brio_team_agree(&workplace->team, brio_assembly_make_pattern(assembly, system, error), error);
        assembly->pattern_structure = made ? assembly->structure : 0;
        if (!made)
            return NULL;
    }

    BRIO_TIMED(&workplace->report, BRIO_PHASE_JACOBIAN);
    if (matrix->row_starts[matrix->abi.row_count] < LEAST_SHARED_CLEARING)
        memset(matrix->entries, 0, matrix->row_starts[matrix->abi.row_count] * sizeof(double));
    else
        brio_threads_run(workplace->threads, CLEARING_JOBS, clear_entries, matrix);
    for (guint i = 0; i < assembly->integrals->len; i++)
        brio_batches_run(assembly->integrals->pdata[i], add_jacobian,
                         &(Job){.batches = assembly->integrals->pdata[i], .assembly = assembly});
    for (guint i = 0; i < assembly->nodal_rows->len; i++) {
        const BrioNodalRow *row = &g_array_index(assembly->nodal_rows, BrioNodalRow, i);
        const BrioSpread columns = brio_gradient_spread(row->residual.gradient);
        brio_matrix_add_row(matrix, system->store.links[row->value], 1, columns.count, columns.slopes);
    }
    return matrix;
}

const double *brio_assembly_reactions(const BrioAssembly *assembly)
{
    return assembly->has_residuals ? assembly->residuals : NULL;
}

void brio_assembly_free(BrioAssembly *assembly)
{
    if (!assembly)
        return;
    g_ptr_array_unref(assembly->integrals);
    g_array_unref(assembly->nodal_rows);
    g_free(assembly->residuals);
    brio_matrix_clear(&assembly->matrix);
    g_free(assembly);
}
