/* Handing a run's accepted state on to its successor. */
#include "run/succession.h"

#include "adapt/transfer.h"
#include "constraints/start.h"
#include "discrete/operators.h"
#include "run/accepting.h"
#include "run/checkpoint.h"
#include "run/settings.h"

#include <stdlib.h>
#include <string.h>

BrioRun *brio_run_on(const BrioRun *run, BrioRunMaker *make, GVariant *cells, GError **error)
{
    const BrioModel *model = run->discrete->model;
    g_autoptr(BrioDocument) document = brio_document_copy(model->source);
    g_clear_pointer(&document->remeshing, g_variant_unref);
    document->remeshing = g_variant_ref(cells);
    return make(run->table, document, model->context, NULL, error);
}

/* The motion has taken the nodes of its walls from the old cells' edges to the exact walls. This moves the
 * fields over again, to where those nodes now are. */
static bool transfer_to_walls(const BrioDiscrete *discrete, BrioState *state, const BrioState *old,
                              GError **error)
{
    BRIO_FOR_EACH (const BrioMesh, mesh, discrete->model->meshes) {
        if (!mesh->stored || !brio_mesh_moves(mesh))
            continue;
        const BrioSlice *rest = brio_layout_slice(state->layout, mesh->reference);
        const size_t size = rest->count * sizeof(double);
        g_autofree double *made = g_memdup2(state->values + rest->first, size);
        memcpy(state->values + rest->first,
               state->values + brio_layout_slice(state->layout, mesh->position)->first, size);
        if (!brio_transfer(discrete->evaluators, state, old, error))
            return false;
        for (int age = 0; age <= state->past_count; age++)
            memcpy(brio_state_past(state, age) + rest->first, made, size);
    }
    return true;
}

/* The other meshes keep their forests. */
static BrioState *carry_over(const BrioDiscrete *discrete, const BrioState *old, GError **error)
{
    g_autoptr(GPtrArray) splits = g_ptr_array_new();
    BRIO_FOR_EACH (const BrioMesh, mesh, discrete->model->meshes)
        g_ptr_array_add(
            splits, brio_layout_forest(mesh->stored ? discrete->state->layout : old->layout, mesh)->splits);
    g_autoptr(BrioState) state = brio_state_on(discrete->evaluators, splits, old->parameters, error);
    const bool is_done = state && brio_transfer(discrete->evaluators, state, old, error) &&
                         transfer_to_walls(discrete, state, old, error);
    return is_done ? g_steal_pointer(&state) : NULL;
}

static bool make_successor(BrioRun *run, BrioRunMaker *make, GError **error)
{
    g_autoptr(GVariant) cells = brio_remeshing_make(run->remeshing, error);
    BrioRun *next = run->successor = cells ? brio_run_on(run, make, cells, error) : NULL;
    g_autoptr(BrioState) state = next ? carry_over(next->discrete, run->accepted.state, error) : NULL;
    if (!state)
        return false;
    brio_settings_adopt(&run->accepted); /* a restart may begin with a remeshing */
    g_autoptr(GVariant) content = brio_checkpoint_encode(run, state, NULL);
    g_autoptr(GBytes) bytes = g_variant_get_data_as_bytes(content);
    if (!brio_checkpoint_decode(next, bytes, error) || !brio_discrete_residual(next->discrete, NULL, error))
        return false;
    brio_discrete_restore(next->discrete, next->accepted.state);
    brio_settings_adopt(&next->accepted);
    brio_numbers_set(next->accepted.variables, BRIO_REMESHING_DUE, 0);
    brio_numbers_set(next->output->summary_numbers, "remeshings", next->remeshing->abi.remeshings);
    return true;
}

bool brio_run_remesh(BrioRun *run, BrioRunMaker *make, GError **error)
{
    BrioContext *context = run->discrete->model->context;
    const bool is_made = make_successor(run, make, error);
    if (!brio_communicator_agree(&context->communicator, is_made, error) || !is_made) {
        g_prefix_error(error, "remeshing failed, so the run ends at its last good state: ");
        (*error)->code = BRIO_ERROR_SOLVE;
        run->writes_checkpoints = true;
        return false;
    }
    BrioRun *next = run->successor;
    g_autofree char *path =
        g_build_filename(context->output_folder ? context->output_folder : "", BRIO_CHECKPOINT_FILE, NULL);
    next->checkpoint_source = realpath(path, NULL);
    next->checkpoint_due = run->checkpoint_due;
    next->resumes = run->resumes;
    next->writes_checkpoints = run->writes_checkpoints;
    brio_report_line(&context->report, "remeshed: %d cells",
                     brio_layout_cell_count(next->discrete->state->layout));
    return true;
}
