/* "clamped" and "symmetry": values that keep their initial state in some directions only.
 *
 * With n the outward normal of the boundary (on a beam or a shell, the tangent that points out):
 *
 *                 values, and derivatives along the boundary     derivatives across it
 *     clamped     held                                           held but along n
 *     symmetry    held along n                                   held but along n
 *
 * A field that is no vector is taken to be at right angles to n. */
#include "model/frame.h"
#include "system/conditions.h"
#include "system/probe.h"

#include <string.h>

/* Directions closer than this sine count as one: those of two faces of a smooth boundary differ a little. */
static const double DISTINCT = 0.3;
static const double NEGLIGIBLE = 1e-9;

/* The directions in which one node's vector is held, in reduced echelon form: rows[k] has 1 in place k. */
typedef struct {
    bool is_held[BRIO_MAX_COMPONENTS];
    double rows[BRIO_MAX_COMPONENTS][BRIO_MAX_COMPONENTS];
} Held;

typedef struct {
    BrioSystem *system;
    const BrioCondition *condition;
    GHashTable *held;
    BrioProbe *normal;
} Holding;

GHashTable *brio_holds_new(void)
{
    return g_hash_table_new_full(NULL, NULL, NULL, g_free);
}

static void subtract(int count, double *row, double factor, const double *other)
{
    for (int c = 0; c < count; c++)
        row[c] -= factor * other[c];
}

static void hold_direction(Held *held, int count, double *direction)
{
    for (int k = 0; k < count; k++)
        if (held->is_held[k])
            subtract(count, direction, direction[k], held->rows[k]);
    int pivot = 0;
    for (int c = 0; c < count; c++)
        pivot = fabs(direction[c]) > fabs(direction[pivot]) ? c : pivot;
    if (!(fabs(direction[pivot]) > DISTINCT))
        return;
    for (int c = 0; c < count; c++)
        held->rows[pivot][c] = direction[c] / direction[pivot];
    for (int k = 0; k < count; k++)
        if (held->is_held[k])
            subtract(count, held->rows[k], held->rows[k][pivot], held->rows[pivot]);
    held->is_held[pivot] = true;
}

static void choose_directions(const Holding *holding, int a, const BrioPlace *place, Held *held)
{
    const BrioField *field = holding->condition->field;
    const int count = field->components;
    brio_tracked normal[BRIO_MAX_COMPONENTS] = {{0}};
    if (count >= field->mesh->dim && count <= 3 && count > 1)
        brio_probe_evaluate(holding->normal, holding->system, place, NULL, normal);

    const bool across = brio_is_across(field->basis, a, place->face);
    for (int k = 0; k < count; k++) {
        /* Row k of the projection onto what is held. */
        double direction[BRIO_MAX_COMPONENTS];
        for (int c = 0; c < count; c++) {
            const double along = normal[k].value * normal[c].value;
            direction[c] = across                                      ? (k == c) - along
                           : holding->condition->hold == BRIO_SYMMETRY ? along
                                                                       : k == c;
        }
        hold_direction(held, count, direction);
    }
}

static bool hold_node(void *data, int node, int a, const BrioPlace *place, GError **error)
{
    const Holding *holding = data;
    BrioSystem *system = holding->system;
    BrioPool *pool = system->model->pool;
    const BrioField *field = holding->condition->field;
    const int first = brio_value_index(system, field, node, 0);
    if (place->face < 0)
        return true;
    Held *held = g_hash_table_lookup(holding->held, GINT_TO_POINTER(first));
    if (!held)
        g_hash_table_insert(holding->held, GINT_TO_POINTER(first), held = g_new0(Held, 1));
    choose_directions(holding, a, place, held);

    /* Each row says: row . values = row . initial values. */
    for (int k = 0; k < field->components; k++) {
        BrioDependent dependent = {
            .value = first + k, .field = field, .origin = holding->condition, .scale = 1, .place = *place};
        BrioSlope masters[BRIO_MAX_COMPONENTS];
        BrioNode target = holding->condition->formulas[k];
        for (int c = 0; held->is_held[k] && c < field->components; c++)
            if (c != k && fabs(held->rows[k][c]) > NEGLIGIBLE) {
                masters[dependent.master_count++] = (BrioSlope){first + c, -held->rows[k][c]};
                target = brio_multiply_add(pool, brio_number(pool, held->rows[k][c]),
                                           holding->condition->formulas[c], target);
            }
        if (held->is_held[k] && !brio_pin_to_formula(system, dependent, a, target, masters, error))
            return false;
    }
    return brio_tape_check(&system->tape, error);
}

bool brio_apply_hold(BrioSystem *system, const BrioCondition *condition, GHashTable *held, GError **error)
{
    const BrioFrame *frame = brio_mesh_frame(system->model, condition->field->mesh, true);
    Holding holding = {system, condition, held, brio_probe_for(system->model, 3, frame->face_normal)};
    return brio_visit_nodes(system, condition->field, condition->part, hold_node, &holding, error);
}
