/* From the free values to all that is computed point by point: dependents, calls and nodal terms. */
#include "plugin/memo.h"
#include "system/batches.h"
#include "system/conditions.h"
#include "system/probe.h"

typedef struct {
    BrioSystem *system;
    const BrioNodalTerm *term;
    BrioProbe *probe;
    bool *visited; /* for each node */
} NodalVisit;

static BrioAssembly *assembly_of(BrioSystem *system, GError **error)
{
    const GPtrArray *forms = system->assembly ? NULL : brio_model_forms(system->model, error);
    if (!forms)
        return system->assembly;
    BrioAssembly *assembly = system->assembly = g_new0(BrioAssembly, 1);
    assembly->integrals = g_ptr_array_new_with_free_func((GDestroyNotify)brio_batches_free);
    assembly->nodal_rows = g_array_new(FALSE, FALSE, sizeof(BrioNodalRow));
    assembly->residuals = g_new0(double, system->store.count + 1);
    for (guint i = 0; i < forms->len; i++)
        g_ptr_array_add(assembly->integrals, brio_batches_new(system, forms->pdata[i]));
    return assembly;
}

static void note_structure(BrioAssembly *assembly, const BrioGradient *gradient)
{
    const BrioSpread spread = brio_gradient_spread(gradient);
    for (int i = -1; i < spread.count; i++) {
        assembly->structure =
            (assembly->structure + 1 + (i < 0 ? 0 : spread.slopes[i].index + 1)) * 0x9e3779b97f4a7c15U;
        assembly->structure ^= assembly->structure >> 29;
    }
}

static bool compute_dependents(BrioSystem *system, GError **error)
{
    BrioStore *store = &system->store;
    for (guint i = 0; i < store->dependents->len; i++) {
        const BrioDependent *dependent = &g_array_index(store->dependents, BrioDependent, i);
        const double value = brio_store_read(store, &system->tape, dependent->value).value;
        if (!brio_tape_check(&system->tape, error))
            return false;
        if (isfinite(value) || dependent->hangs)
            continue;
        const BrioCondition *condition = dependent->origin;
        g_autofree char *what = brio_system_describe_value(system, dependent->value);
        return brio_give_up(error, "%s, which %s gives, is %s. Check the formula there.", what,
                            condition ? condition->entry->place : dependent->field->section->place,
                            isnan(value) ? "NaN" : "infinite");
    }
    return true;
}

static void evaluate_calls(BrioBatches *batches, BrioAssembly *assembly)
{
    BrioSystem *system = batches->system;
    const BrioCalls *calls = &batches->form->calls;
    unsigned traits = 0;
    for (guint i = 0; i < calls->nodes->len; i++)
        traits |= ((BrioNode)calls->nodes->pdata[i])->traits;
    if (!calls->probe || (!(traits & BRIO_USES_CHANGING) && batches->calls_shape == system->shape_count + 1))
        return;
    for (guint index = 0; index < batches->batches->len; index++) {
        const BrioBatch *batch = &g_array_index(batches->batches, BrioBatch, index);
        for (int lane = 0; lane < batch->count; lane++) {
            brio_tracked *results = (brio_tracked *)brio_batch_calls(batches, (int)index, lane);
            brio_calls_evaluate(calls, system, batch->cells[lane], batches->sides[batch->side].rule, results);
            for (size_t i = 0; traits & BRIO_USES_VALUES && i < batches->call_stride; i++)
                note_structure(assembly, results[i].gradient);
        }
    }
    batches->calls_shape = system->tape.error ? 0 : system->shape_count + 1;
}

/* The gradient without its zeros. */
static const BrioGradient *prune(BrioTape *tape, const BrioGradient *gradient)
{
    const BrioSpread spread = brio_gradient_spread(gradient);
    BrioGradient *pruned = brio_tape_gradient(tape, spread.count);
    pruned->count = 0;
    for (int i = 0; i < spread.count; i++)
        if (spread.slopes[i].weight != 0)
            pruned->slopes[pruned->count++] = spread.slopes[i];
    return pruned;
}

static bool add_at_node(void *data, int node, int a, const BrioPlace *place, GError **error)
{
    (void)a;
    const NodalVisit *visit = data;
    BrioSystem *system = visit->system;
    const BrioField *field = visit->term->field;
    const int first = brio_value_index(system, field, node, 0);
    bool is_needed = false;
    for (int c = 0; c < field->components; c++) {
        /* The master of a hanging node comes first without its face, where there is no normal. */
        if (place && place->face < 0 && visit->term->formulas[c]->traits & BRIO_USES_FACE)
            return true;
        is_needed |= (system->store.links[first + c] >= 0) != visit->term->is_reaction;
    }
    if (!is_needed || visit->visited[node])
        return true;
    visit->visited[node] = true;

    brio_tracked results[BRIO_MAX_COMPONENTS];
    brio_probe_evaluate(visit->probe, system, place, NULL, results);
    for (int c = 0; c < field->components; c++) {
        BrioDependent *dependent = brio_store_dependent(&system->store, first + c);
        if (visit->term->is_reaction && dependent)
            dependent->rows = prune(&system->tape, results[c].gradient);
        if (visit->term->is_reaction || dependent)
            continue;
        g_array_append_vals(system->assembly->nodal_rows, &(BrioNodalRow){first + c, results[c]}, 1);
        note_structure(system->assembly, results[c].gradient);
        if (!isfinite(results[c].value) && !system->tape.error) {
            g_autofree char *what = brio_system_describe_value(system, first + c);
            return brio_give_up(error, "the residual that %s (%s) gives %s is %s. Check its formulas.",
                                visit->term->section->title, visit->term->section->place, what,
                                isnan(results[c].value) ? "NaN" : "infinite");
        }
    }
    return brio_tape_check(&system->tape, error);
}

static bool add_nodal_term(BrioSystem *system, const BrioNodalTerm *term, GError **error)
{
    const BrioSpace *space = system->slices[term->field->index].space;
    g_autofree bool *visited = g_new0(bool, space ? space->node_count : 1);
    NodalVisit visit = {system, term, brio_probe_for(system->model, term->field->components, term->formulas),
                        visited};
    const bool added = space ? brio_visit_nodes(system, term->field, term->part, add_at_node, &visit, error)
                             : add_at_node(&visit, 0, 0, NULL, error);
    return added || brio_blame(error, term->section->place, NULL);
}

static bool update(BrioSystem *system, BrioAssembly *assembly, GError **error)
{
    BrioStore *store = &system->store;
    if (!compute_dependents(system, error))
        return false;
    for (guint i = 0; i < assembly->integrals->len; i++)
        evaluate_calls(assembly->integrals->pdata[i], assembly);
    if (!brio_tape_check(&system->tape, error))
        return false;
    for (guint i = 0; i < system->model->nodal_terms->len; i++)
        if (!add_nodal_term(system, system->model->nodal_terms->pdata[i], error))
            return false;
    brio_store_find_rows(store, &system->tape);
    for (guint i = 0; i < store->dependents->len; i++) {
        note_structure(assembly, g_array_index(store->dependents, BrioDependent, i).gradient);
        note_structure(assembly, g_array_index(store->dependents, BrioDependent, i).rows);
    }
    return true;
}

bool brio_system_update(BrioSystem *system, GError **error)
{
    BRIO_TIMED(&system->model->host.workplace->report, BRIO_PHASE_DEPENDENTS);
    BrioAssembly *assembly = assembly_of(system, error);
    if (!assembly)
        return false;
    brio_system_freeze(system);
    brio_tape_rewind(&system->tape);
    brio_store_outdate(&system->store, false);
    g_array_set_size(assembly->nodal_rows, 0);
    assembly->structure = 1;

    system->mode = BRIO_LIVE;
    brio_memo_open(&system->tape);
    const bool updated = update(system, assembly, error);
    brio_memo_close(&system->tape);
    system->mode = BRIO_FROZEN;
    if (!updated)
        brio_store_outdate(&system->store, true);
    return updated;
}
