/* Marking cells by their errors, and moving the state to the new forests. */
#include "adapt/adapt.h"

#include "adapt/estimate.h"
#include "adapt/transfer.h"
#include "constraints/start.h"

#include <string.h>

double *brio_estimate_mesh(const BrioAdaptivity *adaptivity, BrioEvaluation *evaluation, const BrioMesh *mesh,
                           GError **error)
{
    const BrioForest *forest = brio_layout_forest(evaluation->layout, mesh);
    g_autofree double *errors = g_new(double, forest->cell_count);
    for (int cell = 0; cell < forest->cell_count; cell++)
        errors[cell] = -1;
    BRIO_FOR_EACH_ELEMENT (const BrioFlux, flux, adaptivity->fluxes)
        if (flux->mesh == mesh && !brio_estimate(evaluation, adaptivity->estimator, flux, errors, error))
            return NULL;
    return g_steal_pointer(&errors);
}

static GByteArray *choose_splits(const BrioAdaptivity *adaptivity, BrioEvaluation *evaluation,
                                 const BrioMesh *mesh, GError **error)
{
    const BrioForest *forest = brio_layout_forest(evaluation->layout, mesh);
    g_autofree double *errors = brio_estimate_mesh(adaptivity, evaluation, mesh, error);
    if (!errors)
        return NULL;

    const BrioOptions *options = adaptivity->estimator->options;
    const int finer = evaluation->model->variant.refinement;
    const double gain = ldexp(1, finer * mesh->degree); /* by which so many splits lower a smooth error */
    const double most = brio_options_number(options, "max-error") / gain;
    const double least = brio_options_text(options, "min-error")
                             ? brio_options_number(options, "min-error") / gain
                             : most / 100;
    const double lowest = brio_options_number(options, "min-level") + finer;
    const double highest = brio_options_number(options, "max-level") + finer;
    g_autofree gint8 *marks = g_new0(gint8, forest->cell_count);
    for (int cell = 0; cell < forest->cell_count; cell++) {
        const int level = brio_forest_leaf(forest, cell)->level;
        if (errors[cell] > most && level < highest)
            marks[cell] = 1;
        else if (errors[cell] >= 0 && errors[cell] < least && level > lowest)
            marks[cell] = -1;
    }
    return brio_forest_adapted_splits(forest, marks);
}

bool brio_adapt(const BrioAdaptivity *adaptivity, BrioEvaluation *evaluation, BrioState **adapted,
                GError **error)
{
    BRIO_TIMED(&evaluation->model->context->report, BRIO_PHASE_ESTIMATE);
    g_autoptr(GPtrArray) splits = g_ptr_array_new_with_free_func((GDestroyNotify)g_byte_array_unref);
    bool changes = false;
    *adapted = NULL;
    BRIO_FOR_EACH (const BrioMesh, mesh, evaluation->model->meshes) {
        const GByteArray *old = brio_layout_forest(evaluation->layout, mesh)->splits;
        GByteArray *chosen = choose_splits(adaptivity, evaluation, mesh, error);
        if (!chosen)
            return false;
        g_ptr_array_add(splits, chosen);
        changes |= chosen->len != old->len || memcmp(chosen->data, old->data, old->len) != 0;
    }
    if (!changes)
        return true;

    g_autoptr(BrioState) state =
        brio_state_on(evaluation->evaluators, splits, evaluation->state->parameters, error);
    if (!state || !brio_transfer(evaluation->evaluators, state, evaluation->state, error))
        return brio_options_blame(adaptivity->estimator->options, "max-error", error);
    *adapted = g_steal_pointer(&state);
    return true;
}
