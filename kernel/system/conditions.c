/* Making values dependent: hanging nodes, then moving nodes, then each condition in turn. */
#include "system/conditions.h"

#include "model/frame.h"
#include "system/probe.h"

static const double NEGLIGIBLE = 1e-9;

typedef struct {
    BrioSystem *system;
    const BrioCondition *condition;
    int count; /* of the nodes pinned */
} Pinning;

static void tie_hanging(BrioSystem *system, const BrioField *field)
{
    const BrioSpace *space = system->slices[field->index].space;
    for (guint i = 0; i < space->hanging->len; i++) {
        const BrioHanging *hanging = &g_array_index(space->hanging, BrioHanging, i);
        const BrioMaster *nodes = &g_array_index(space->masters, BrioMaster, hanging->first_master);
        for (int c = 0; c < field->components; c++) {
            BrioSlope masters[BRIO_MAX_BASIS];
            for (int m = 0; m < hanging->master_count; m++)
                masters[m] = (BrioSlope){brio_value_index(system, field, nodes[m].node, c), nodes[m].weight};
            const BrioDependent dependent = {.value = brio_value_index(system, field, hanging->node, c),
                                             .field = field,
                                             .hangs = true,
                                             .master_count = hanging->master_count};
            brio_store_depend(&system->store, dependent, masters);
        }
    }
}

/* Adds `weight` times a value to a sum over values that do not hang. */
static void add_unhung(const BrioStore *store, int value, double weight, GArray *sum)
{
    const BrioDependent *dependent = brio_store_dependent(store, value);
    if (dependent && dependent->hangs) {
        for (int m = 0; m < dependent->master_count; m++) {
            const BrioSlope *master = &g_array_index(store->masters, BrioSlope, dependent->first_master + m);
            add_unhung(store, master->index, weight * master->weight, sum);
        }
        return;
    }
    guint at = 0;
    while (at < sum->len && g_array_index(sum, BrioSlope, at).index != value)
        at++;
    if (at == sum->len)
        g_array_append_vals(sum, &(BrioSlope){value, 0}, 1);
    g_array_index(sum, BrioSlope, at).weight += weight;
}

static bool visit_node(const BrioSystem *system, const BrioField *field, int a, const BrioPlace *place,
                       bool masters, BrioNodeVisitor *visit, void *data, GError **error)
{
    const BrioSlice *slice = &system->slices[field->index];
    const int node = brio_space_nodes(slice->space, place->cell)[a];
    const int value = brio_value_index(system, field, node, 0);
    const BrioDependent *dependent = brio_store_dependent(&system->store, value);
    if (node == 0 || (dependent && dependent->hangs) != masters)
        return true;
    if (!masters)
        return visit(data, node, a, place, error);

    g_autoptr(GArray) sum = g_array_new(FALSE, FALSE, sizeof(BrioSlope));
    add_unhung(&system->store, value, 1, sum);
    for (guint i = 0; i < sum->len; i++) {
        const int master = (g_array_index(sum, BrioSlope, i).index - slice->first) / field->components;
        const BrioPlace its_place = brio_node_place(slice->space, master);
        if (!visit(data, master, slice->space->owner_nodes[master], &its_place, error))
            return false;
    }
    return true;
}

bool brio_visit_nodes(const BrioSystem *system, const BrioField *field, const BrioPart *part,
                      BrioNodeVisitor *visit, void *data, GError **error)
{
    const BrioSpace *space = system->slices[field->index].space;
    const BrioBasis *basis = space->basis;
    for (int masters = space->hanging->len && !basis->has_derivatives; masters >= 0; masters--)
        for (int cell = 0; cell < space->forest->cell_count; cell++) {
            const unsigned membership = brio_forest_membership(space->forest, part, cell);
            for (int bit = 0; membership >> bit; bit++)
                for (int a = 0; membership >> bit & 1 && a < basis->abi.count; a++) {
                    const double *local = basis->abi.nodes[a].local;
                    const BrioPlace place = {cell, part->of_faces ? bit : -1, {local[0], local[1], local[2]}};
                    if ((!part->of_faces || brio_basis_on_face(basis, a, bit)) &&
                        !visit_node(system, field, a, &place, masters, visit, data, error))
                        return false;
                }
        }
    return true;
}

bool brio_is_across(const BrioBasis *basis, int a, int face)
{
    for (int k = 0; face >= 0 && k < 3; k++)
        if (basis->abi.nodes[a].derivative[k] && basis->cell->face_normals[face][k] != 0)
            return true;
    return false;
}

bool brio_pin_to_formula(BrioSystem *system, BrioDependent dependent, int a, BrioNode formula,
                         const BrioSlope *masters, GError **error)
{
    const BrioSpace *space = system->slices[dependent.field->index].space;
    const int *derivative = space->basis->abi.nodes[a].derivative;
    if (!(formula = brio_local_derivative(system->model, formula, derivative, error)))
        return false;
    dependent.rule = brio_probe_rule;
    dependent.data = brio_probe_for(system->model, 1, &formula);
    dependent.changes = formula->traits & BRIO_USES_CHANGING;
    dependent.scale /= brio_space_scale(space, dependent.place.cell, derivative);
    brio_store_depend(&system->store, dependent, masters);
    return true;
}

static bool pin_node(void *data, int node, int a, const BrioPlace *place, GError **error)
{
    Pinning *pinning = data;
    const BrioCondition *condition = pinning->condition;
    const BrioField *field = condition->field;
    pinning->count++;
    for (int c = 0; c < field->components && !brio_is_across(field->basis, a, place->face); c++) {
        BrioNode formula = condition->formulas[c];
        const BrioDependent dependent = {.value = brio_value_index(pinning->system, field, node, c),
                                         .field = field,
                                         .origin = condition,
                                         .scale = 1,
                                         .place = *place};
        if (formula && (place->face >= 0 || !(formula->traits & BRIO_USES_FACE)) &&
            !brio_pin_to_formula(pinning->system, dependent, a, formula, NULL, error))
            return false;
    }
    return true;
}

/* The field at a point is a sum of nodal values. Pins it by making the weightiest follow the others. */
static void pin_sum(BrioSystem *system, const BrioCondition *condition, int component, const BrioPlace *place,
                    GArray *sum)
{
    BrioSlope *terms = (BrioSlope *)sum->data;
    guint pivot = 0;
    for (guint i = 0; i < sum->len; i++)
        pivot = fabs(terms[i].weight) > fabs(terms[pivot].weight) + NEGLIGIBLE ? i : pivot;
    const BrioSlope pinned = terms[pivot];
    BrioNode formula = condition->formulas[component];
    BrioDependent dependent = {.value = pinned.index,
                               .field = condition->field,
                               .origin = condition,
                               .changes = formula->traits & BRIO_USES_CHANGING,
                               .rule = brio_probe_rule,
                               .data = brio_probe_for(system->model, 1, &formula),
                               .scale = 1 / pinned.weight,
                               .place = *place};
    for (guint i = 0; i < sum->len; i++)
        if (i != pivot && fabs(terms[i].weight) > NEGLIGIBLE)
            terms[dependent.master_count++] = (BrioSlope){terms[i].index, -terms[i].weight / pinned.weight};
    brio_store_depend(&system->store, dependent, terms);
}

static bool pin_point(BrioSystem *system, const BrioCondition *condition, GError **error)
{
    static const int no_derivative[3];
    const BrioField *field = condition->field;
    const BrioSpace *space = system->slices[field->index].space;
    BrioPlace place;
    if (!brio_system_locate(system, field->mesh, field->part, true, condition->point, &place, NULL, error))
        return false;
    double weights[BRIO_MAX_BASIS];
    brio_space_weights(space, place.cell, place.local, no_derivative, weights);
    for (int c = 0; c < field->components; c++) {
        g_autoptr(GArray) sum = g_array_new(FALSE, FALSE, sizeof(BrioSlope));
        for (int a = 0; condition->formulas[c] && a < field->basis->abi.count; a++)
            if (brio_space_nodes(space, place.cell)[a])
                add_unhung(&system->store,
                           brio_value_index(system, field, brio_space_nodes(space, place.cell)[a], c),
                           weights[a], sum);
        if (condition->formulas[c] && sum->len)
            pin_sum(system, condition, c, &place, sum);
    }
    return true;
}

static bool apply(BrioSystem *system, const BrioCondition *condition, GHashTable *held, GError **error)
{
    if (!condition->part)
        return pin_point(system, condition, error);
    if (condition->hold != BRIO_BY_FORMULA)
        return brio_apply_hold(system, condition, held, error);
    Pinning pinning = {system, condition, 0};
    return brio_visit_nodes(system, condition->field, condition->part, pin_node, &pinning, error) &&
           (pinning.count ||
            brio_refuse(error, NULL, "the field has no nodes there. Check \"on\", here and in %s.",
                        condition->field->section->title));
}

static brio_tracked follow_quantity(BrioTape *tape, const BrioDependent *dependent)
{
    return brio_quantity_evaluate(tape->system, dependent->field);
}

bool brio_system_apply_conditions(BrioSystem *system, GError **error)
{
    const BrioModel *model = system->model;
    for (guint i = 0; i < model->fields->len; i++) {
        const BrioField *field = model->fields->pdata[i];
        const BrioQuantity *quantity = field->quantity;
        if (system->slices[i].space && field->kind != BRIO_FIELD_REFERENCE)
            tie_hanging(system, field);
        if (system->slices[i].space && field->kind == BRIO_FIELD_POSITION)
            brio_system_tie_to_motion(system, field->mesh);
        if (quantity && quantity->is_solved && quantity->kind != BRIO_INTEGRAL)
            brio_store_depend(&system->store,
                              (BrioDependent){.value = system->slices[i].first,
                                              .field = field,
                                              .changes = true,
                                              .rule = follow_quantity,
                                              .scale = 1},
                              NULL);
    }
    g_autoptr(GHashTable) held = brio_holds_new();
    for (guint i = 0; i < model->conditions->len; i++) {
        const BrioCondition *condition = model->conditions->pdata[i];
        if (!apply(system, condition, held, error))
            return brio_blame(error, condition->entry->place, condition->entry->key);
    }
    return true;
}
