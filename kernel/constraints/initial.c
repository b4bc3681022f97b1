/* Filling fields with their initial values. */
#include "constraints/initial.h"

#include "constraints/motion.h"
#include "constraints/slopes.h"
#include "constraints/surface.h"
#include "evaluate/describe.h"
#include "evaluate/point.h"
#include "evaluate/quantities.h"
#include "evaluate/sample.h"
#include "model/values.h"

#include "model/symbols.h"
#include "state/nodes.h"
#include <brio/mesh.h>

#include <string.h>

BrioInitialiser brio_initialiser_of(BrioEvaluators *evaluators, BrioState *state)
{
    BrioInitialiser initialiser = {brio_evaluation_of(evaluators, state),
                                   g_new0(BrioStage, evaluators->model->fields->len + 1)};
    initialiser.evaluation.is_initial = true;
    initialiser.evaluation.require = brio_initialise_field;
    return initialiser;
}

void brio_initialiser_grow(BrioInitialiser *initialiser, int count)
{
    const guint length = initialiser->evaluation.model->fields->len;
    initialiser->stages = g_renew(BrioStage, initialiser->stages, length + 1);
    memset(initialiser->stages + count, 0, (length - count) * sizeof(BrioStage));
    brio_layout_grow(initialiser->evaluation.layout, count);
}

void brio_initialiser_clear(BrioInitialiser *initialiser)
{
    brio_evaluation_clear(&initialiser->evaluation);
    g_clear_pointer(&initialiser->stages, g_free);
}

/* L_a(f) for a component, from samples of a derivative of f or of its vector on the reference cell. */
static double dof_of_samples(const BrioField *field, const BrioBasis *basis, int a, int c,
                             const double *samples)
{
    if (!basis->abi.map)
        return samples[c];
    double sum = 0;
    for (int i = 0; i < basis->cell->shape.dim; i++)
        sum += basis->abi.directions[a][i] * samples[i * field->components + c];
    return sum;
}

/* Sets the dofs that are of one kind, a value or a derivative: u_a = L_a(f) / T_aa. */
static bool interpolate_kind(BrioEvaluation *evaluation, const BrioField *field, int kind, GError **error)
{
    const BrioSpace *space = brio_layout_space(evaluation->layout, field);
    const int count = field->components * (field->element->map ? field->mesh->dim : 1);
    const int derivative[3] = {brio_has_bit(kind, 0), brio_has_bit(kind, 1), brio_has_bit(kind, 2)};
    BrioNode formulas[BRIO_MAX_ENTRIES];
    for (int c = 0; c < count; c++) {
        formulas[c] = brio_local_derivative(evaluation->model, field->initial[c], derivative, error);
        if (!formulas[c])
            return false;
    }
    g_autofree double *values = brio_sample_nodes(evaluation, space, count, formulas, error);
    for (int node = 1; values && node < space->node_count; node++) {
        const BrioBasis *basis = brio_space_owner(space, node);
        const int a = space->owner_nodes[node];
        const double scale = brio_transform_scale(space->transform, space->owner_cells[node], a);
        for (int c = 0; basis->patterns[a].tag == kind && c < field->components; c++)
            evaluation->state->values[brio_layout_dof(evaluation->layout, field, node, c)] =
                dof_of_samples(field, basis, a, c, values + (size_t)node * count) / scale;
    }
    return values != NULL;
}

/* Takes the array of the field's name from its mesh's plugin. Further components of that are left out. */
static bool take_from_mesh(BrioEvaluation *evaluation, const BrioField *field, GError **error)
{
    const BrioSpace *space = brio_layout_space(evaluation->layout, field);
    const BrioInstance *plugin = field->mesh->instance;
    const brio_mesh_values *arrays = brio_component_extension(plugin->component, BRIO_MESH_VALUES);
    for (int node = 1; node < space->node_count; node++) {
        BrioCellPoint point = brio_space_node_point(space, node);
        const BrioAffine to_root = brio_forest_map_to_root(space->forest, point.cell);
        point.cell = brio_forest_leaf(space->forest, point.cell)->root;
        brio_affine_apply(&to_root, point.local, point.local);
        if (field->mesh->stored) {
            double origin[3];
            brio_stored_position(field->mesh->stored, BRIO_BEGAN_AT, point.cell, point.local, origin);
            if (!brio_anchors_find(field->mesh->anchors, origin, false, &point))
                continue; /* it has moved since the start, so these values are not used */
        }
        const int root = field->mesh->first_coarse->origins[point.cell];
        double *dofs = evaluation->state->values + brio_layout_dof(evaluation->layout, field, node, 0);
        if (!arrays || arrays->at(plugin->self, field->name, root, point.local, field->components, dofs) <
                           field->components)
            return brio_refuse(
                error, brio_options_location(field->options, "from"),
                "the mesh's file has no array %s with %d component(s). Give the field the array's name.",
                field->name, field->components);
        for (int c = 0; c < field->components; c++)
            if (!isfinite(dofs[c]))
                return brio_refuse(
                    error, brio_options_location(field->options, "from"),
                    "the array %s lacks values on part of the field. Give the field a smaller \"on\".",
                    field->name);
    }
    return true;
}

static bool interpolate(BrioEvaluation *evaluation, const BrioField *field, GError **error)
{
    const BrioSlice *slice = brio_layout_slice(evaluation->layout, field);
    memset(evaluation->state->values + slice->first, 0, slice->count * sizeof(double));
    if (field->starts_from_mesh)
        return take_from_mesh(evaluation, field, error);
    bool is_zero = true;
    for (int c = 0; c < BRIO_MAX_ENTRIES; c++)
        is_zero &= !field->initial[c] || field->initial[c] == evaluation->model->pool->zero;

    unsigned done = 0; /* a bit for each kind */
    const BrioBasis *basis = field->element->bases[0];
    for (int a = 0; !is_zero && a < basis->abi.count; a++) {
        const int kind = basis->patterns[a].tag;
        if (!brio_has_bit(done, kind) && !interpolate_kind(evaluation, field, kind, error))
            return false;
        done |= 1U << kind;
    }
    return true;
}

static bool check_finite(const BrioEvaluation *evaluation, const BrioField *field, GError **error)
{
    const BrioSlice *slice = brio_layout_slice(evaluation->layout, field);
    for (int dof = slice->first; dof < slice->first + slice->count; dof++)
        if (!isfinite(evaluation->state->values[dof])) {
            g_autofree char *what = brio_describe_dof(evaluation, dof);
            return brio_give_up(error, "%s: the initial value of %s is %g. Check the formula there.",
                                brio_options_location(field->options, "initial"), what,
                                evaluation->state->values[dof]);
        }
    return true;
}

static bool fill(BrioEvaluation *evaluation, const BrioField *field, GError **error)
{
    BrioState *state = evaluation->state;
    if (!field->mesh) {
        const brio_tracked value = field->quantity ? brio_quantity_evaluate(evaluation, field)
                                                   : brio_evaluate_at(evaluation, field->initial[0], NULL);
        *brio_state_global(state, field) = value.value;
        return brio_tape_check(&evaluation->tape, error) &&
               (field->quantity || check_finite(evaluation, field, error));
    }
    if (field->kind == BRIO_FIELD_POSITION) {
        const BrioSlice *slice = brio_layout_slice(state->layout, field);
        const BrioSlice *reference = brio_layout_slice(state->layout, field->mesh->reference);
        memcpy(state->values + slice->first, state->values + reference->first, slice->count * sizeof(double));
        return brio_place_moving(evaluation, field->mesh, true, error);
    }
    if (field == field->mesh->reference && !(brio_place_reference(evaluation, field->mesh, error) &&
                                             brio_survey_shape(evaluation, field->mesh, error)))
        return false;
    if (field == field->mesh->origin && field != field->mesh->reference)
        brio_place_origin(evaluation, field->mesh);
    if (field == field->mesh->surface && !brio_place_surface(evaluation, field->mesh, error))
        return false;
    if ((field->kind == BRIO_FIELD_PLAIN || field->kind == BRIO_FIELD_MEMORY) &&
        !(interpolate(evaluation, field, error) && check_finite(evaluation, field, error)))
        return brio_options_blame(field->options, "initial", error);
    brio_interpolate_hanging(state->layout, field, state->values);
    return true;
}

bool brio_initialise_field(BrioEvaluation *evaluation, const BrioField *field, GError **error)
{
    BrioStage *stage = &((BrioInitialiser *)evaluation)->stages[field->index];
    if (*stage == BRIO_DONE)
        return true;
    if (*stage == BRIO_BEGUN) /* a field that moves its own mesh starts on the reference mesh */
        return field->kind == BRIO_FIELD_POSITION ||
               brio_refuse(error, field->section->location,
                           "%s, or its initial value, is defined by itself. Break the cycle.", field->name);
    const bool needs_reference = field->mesh && field != field->mesh->reference;
    if ((needs_reference && !brio_evaluation_require(evaluation, field->mesh->reference, error)) ||
        !brio_layout_add_field(evaluation->layout, field, error))
        return false;
    brio_state_grow(evaluation->state);
    if (field->kind == BRIO_FIELD_PLAIN && field->mesh &&
        !brio_evaluation_require(evaluation, field->mesh->position, error))
        return false;
    if (*stage == BRIO_DONE) /* the mesh's motion has needed it meanwhile */
        return true;
    *stage = BRIO_BEGUN;
    const bool filled = fill(evaluation, field, error);
    *stage = filled ? BRIO_DONE : BRIO_UNTOUCHED;
    return filled;
}

/* Fills the references afresh, or all other fields, as at a time. */
static bool refill(BrioEvaluators *evaluators, BrioState *state, double time, bool references, GError **error)
{
    g_auto(BrioInitialiser) initialiser = brio_initialiser_of(evaluators, state);
    const double present = state->moment.time;
    state->moment.time = time;
    brio_state_forget_positions(state, references);
    BRIO_FOR_EACH (const BrioField, field, evaluators->model->fields)
        if (field->kind == BRIO_FIELD_REFERENCE && !references)
            initialiser.stages[field->index] = BRIO_DONE;
    bool filled = true;
    BRIO_FOR_EACH (const BrioField, field, evaluators->model->fields)
        if (field->components && !brio_field_is_measured(field) &&
            (field->kind == BRIO_FIELD_REFERENCE) == references)
            filled = filled && brio_initialise_field(&initialiser.evaluation, field, error);
    state->moment.time = present;
    brio_state_forget_positions(state, false);
    return filled;
}

bool brio_set_initial(BrioEvaluators *evaluators, BrioState *state, double time, GError **error)
{
    brio_state_outdate(state, true);
    return refill(evaluators, state, time, false, error);
}

bool brio_follow_parameters(BrioEvaluators *evaluators, BrioState *state, GError **error)
{
    const BrioModel *model = evaluators->model;
    brio_state_outdate(state, true);
    bool any_follows = false;
    BRIO_FOR_EACH (const BrioMesh, mesh, model->meshes)
        any_follows |= brio_mesh_follows_parameter(mesh);
    if (!any_follows)
        return true;

    /* A mesh's shape may use the initial values of other fields, which must not replace the present ones. */
    g_autofree double *present = g_memdup2(state->values, state->layout->dof_count * sizeof(double));
    const bool placed = refill(evaluators, state, model->clock.start, true, error);
    BRIO_FOR_EACH (const BrioField, field, model->fields) {
        const BrioSlice *slice = brio_layout_slice(state->layout, field);
        if (field->kind != BRIO_FIELD_REFERENCE)
            memcpy(state->values + slice->first, present + slice->first, slice->count * sizeof(double));
    }
    g_auto(BrioEvaluation) evaluation = brio_evaluation_of(evaluators, state);
    BRIO_FOR_EACH (const BrioMesh, mesh, model->meshes)
        if (placed)
            brio_check_slopes(&evaluation, mesh);
    return placed;
}
