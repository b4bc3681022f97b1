/* Evaluating quantities: values at points, integrals, extremes and reactions. */
#include "model/frame.h"
#include "system/assembly.h"
#include "system/conditions.h"
#include "system/probe.h"

#include <string.h>

/* An extreme is sought on a lattice, and then from the best point by a shrinking pattern search. */
enum { LATTICE_ORDER = 4, SEARCH_ROUNDS = 60 };

typedef struct {
    const BrioRule *rule;
    double sum;
    double lost; /* by rounding, from the sum */
} Integration;

typedef struct {
    const BrioRule *rule;
    double sign;
    double best;
    BrioPlace place;
} Search;

/* The last face that a rule can lie on; -1 for a region. */
static int last_face(const BrioQuantity *quantity)
{
    return quantity->part->of_faces ? quantity->mesh->coarse->cell.shape.face_count - 1 : -1;
}

static void add_cell(void *data, int index, int cell, const double *values)
{
    (void)index;
    (void)cell;
    Integration *integration = data;
    double term = -integration->lost;
    for (int q = 0; q < integration->rule->count; q++)
        term += integration->rule->weights[q] * values[q];
    const double sum = integration->sum + term;
    integration->lost = isfinite(sum) ? (sum - integration->sum) - term : 0;
    integration->sum = sum;
}

static brio_tracked integrate(BrioSystem *system, const BrioQuantity *quantity, GError **error)
{
    const BrioFrame *frame = brio_mesh_frame(system->model, quantity->mesh, false);
    BrioNode density = brio_multiply(system->model->pool, quantity->formula,
                                     quantity->part->of_faces ? frame->face_area : frame->volume);
    Integration integration = {0};
    for (int face = MIN(last_face(quantity), 0); face <= last_face(quantity) && !*error; face++) {
        g_autoptr(BrioRule) rule = brio_rule_of_degree(&quantity->mesh->coarse->cell, face, quantity->degree);
        g_autoptr(GArray) cells = brio_system_cells(system, quantity->mesh, quantity->part, face);
        integration.rule = rule;
        brio_sample(system, rule, cells, 1, &density, add_cell, &integration, error);
    }
    return brio_constant(integration.sum);
}

static void search_cell(void *data, int index, int cell, const double *values)
{
    (void)index;
    Search *search = data;
    for (int q = 0; q < search->rule->count && !isnan(search->best); q++)
        if (!(search->sign * values[q] <= search->best)) {
            search->best = search->sign * values[q];
            search->place = (BrioPlace){cell, search->rule->face, {0}};
            memcpy(search->place.local, search->rule->points[q], sizeof search->place.local);
        }
}

/* Climbs within the cell, or its face, along the lines between its vertices. */
static void climb(BrioSystem *system, const BrioQuantity *quantity, Search *search)
{
    const BrioCell *cell = &quantity->mesh->coarse->cell;
    const unsigned corners =
        search->place.face < 0 ? cell->all_vertices : cell->face_masks[search->place.face];
    const int count = cell->shape.vertex_count;
    BrioProbe *probe = brio_probe_for(system->model, 1, &quantity->formula);
    double step = 0.5 / LATTICE_ORDER;
    for (int round = 0; round < SEARCH_ROUNDS && step > 1e-8; round++) {
        const double before = search->best;
        for (int pair = 0; pair < count * count; pair++) {
            BrioPlace place = search->place;
            brio_tracked value;
            for (int k = 0; k < 3; k++)
                place.local[k] +=
                    step * (cell->shape.vertices[pair / count][k] - cell->shape.vertices[pair % count][k]);
            if (!(corners >> pair / count & corners >> pair % count & 1) || pair % (count + 1) == 0 ||
                brio_cell_depth(cell, place.local) < 0)
                continue;
            brio_probe_evaluate(probe, system, &place, NULL, &value);
            if (search->sign * value.value > search->best) {
                search->best = search->sign * value.value;
                search->place = place;
            }
        }
        step /= search->best > before ? 1 : 2;
    }
}

static brio_tracked find_extreme(BrioSystem *system, const BrioQuantity *quantity, GError **error)
{
    const BrioCell *cell = &quantity->mesh->coarse->cell;
    g_autoptr(BrioBasis) lattice =
        brio_basis_new_lattice(cell, quantity->mesh->degree == 3 ? 6 : LATTICE_ORDER);
    Search search = {.sign = quantity->kind == BRIO_MAXIMUM ? 1 : -1, .best = -INFINITY, .place.cell = -1};
    for (int face = MIN(last_face(quantity), 0); face <= last_face(quantity) && !*error; face++) {
        g_autoptr(BrioRule) rule = brio_rule_new(face, lattice->abi.count);
        g_autoptr(GArray) cells = brio_system_cells(system, quantity->mesh, quantity->part, face);
        rule->count = 0;
        for (int a = 0; a < lattice->abi.count; a++)
            if (face < 0 || brio_basis_on_face(lattice, a, face))
                memcpy(rule->points[rule->count++], lattice->abi.nodes[a].local, sizeof rule->points[0]);
        search.rule = rule;
        brio_sample(system, rule, cells, 1, &quantity->formula, search_cell, &search, error);
    }
    if (*error || !isfinite(search.best))
        return brio_constant(search.sign * search.best);
    climb(system, quantity, &search);
    return brio_probe_once(system, quantity->formula, &search.place);
}

static brio_tracked evaluate_at_point(BrioSystem *system, const BrioQuantity *quantity, GError **error)
{
    BrioModel *model = system->model;
    const BrioFrame *frame = brio_mesh_frame(model, quantity->mesh, false);
    const int dim = (int)quantity->point->len;
    brio_tracked at[3];
    double point[3] = {0};
    brio_probe_evaluate(brio_probe_for(model, dim, (BrioNode *)quantity->point->pdata), system, NULL, NULL,
                        at);
    for (int k = 0; k < dim; k++)
        point[k] = at[k].value;
    BrioPlace place;
    double slopes[3][3];
    if (!brio_system_locate(system, quantity->mesh, quantity->part, false, point, &place, slopes, error))
        return brio_constant(NAN);
    if (quantity->at_centre)
        memcpy(place.local, quantity->mesh->coarse->cell.centre, sizeof place.local);
    brio_tracked value = brio_probe_once(system, quantity->formula, &place);

    /* As the point or the mesh moves, the point slides through its cell. */
    for (int k = 0; k < dim && system->mode == BRIO_LIVE && !quantity->at_centre; k++) {
        brio_tracked slide = brio_tracked_add(&system->tape.abi, at[k], -1,
                                              brio_probe_once(system, frame->coordinates[k], &place));
        slide.value = 0;
        for (int i = 0; slide.gradient && i < frame->cell_dim; i++) {
            BrioNode slope =
                brio_local_derivative(model, quantity->formula, (int[]){i == 0, i == 1, i == 2}, error);
            if (!slope)
                return brio_constant(NAN);
            value = brio_tracked_add(&system->tape.abi, value,
                                     brio_probe_once(system, slope, &place).value * slopes[i][k], slide);
        }
    }
    return value;
}

static bool mark_node(void *data, int node, int a, const BrioPlace *place, GError **error)
{
    (void)a;
    (void)place;
    (void)error;
    ((double *)data)[node] = 1;
    return true;
}

/* The residual against the test function that is 1 at the boundary's nodes and 0 at the others. */
static brio_tracked sum_reactions(BrioSystem *system, const BrioQuantity *quantity, GError **error)
{
    const BrioField *field = quantity->formula->symbol.owner;
    const BrioSpace *space = system->slices[field->index].space;
    const double *residuals = system->assembly ? brio_assembly_reactions(system->assembly) : NULL;
    g_autofree double *weights = g_new0(double, space->node_count);
    brio_visit_nodes(system, field, quantity->part, mark_node, weights, error);
    for (int node = 1; node < space->node_count; node++)
        weights[node] *= space->basis->patterns[space->owner_nodes[node]].tag == 0;
    for (guint i = 0; i < space->hanging->len; i++) {
        const BrioHanging *hanging = &g_array_index(space->hanging, BrioHanging, i);
        const BrioMaster *masters = &g_array_index(space->masters, BrioMaster, hanging->first_master);
        for (int m = 0; m < hanging->master_count; m++)
            weights[hanging->node] += masters[m].weight * weights[masters[m].node];
    }
    double sum = 0;
    for (int node = 1; residuals && node < space->node_count; node++)
        sum +=
            weights[node] * residuals[brio_value_index(system, field, node, quantity->formula->symbol.index)];
    return brio_constant(quantity->scale * sum);
}

brio_tracked brio_quantity_evaluate(BrioSystem *system, const BrioField *field)
{
    const BrioQuantity *quantity = field->quantity;
    GError *error = NULL;
    brio_tracked value;
    if (!quantity->mesh)
        value = brio_probe_once(system, quantity->formula, NULL);
    else if (!brio_system_require(system, quantity->mesh->position, &error))
        return brio_tape_fail(&system->tape, error);
    else if (quantity->kind == BRIO_VALUE)
        value = evaluate_at_point(system, quantity, &error);
    else if (quantity->kind == BRIO_INTEGRAL)
        value = integrate(system, quantity, &error);
    else
        value = (quantity->kind == BRIO_REACTION ? sum_reactions : find_extreme)(system, quantity, &error);
    if (!error)
        return value;
    if (error->code == BRIO_ERROR_SOLVE)
        g_prefix_error(&error, "%s: ", brio_options_place(field->options, "at"));
    brio_blame(&error, brio_options_place(field->options, "at"), NULL);
    return brio_tape_fail(&system->tape, error);
}

bool brio_system_measure(BrioSystem *system, GError **error)
{
    const GPtrArray *fields = system->model->fields;
    BRIO_TIMED(&system->model->host.workplace->report, BRIO_PHASE_QUANTITIES);
    brio_system_freeze(system);
    for (guint i = 0; i < fields->len; i++) {
        const BrioQuantity *quantity = ((BrioField *)fields->pdata[i])->quantity;
        if (quantity && !quantity->is_solved)
            system->slices[i].stage = BRIO_UNTOUCHED;
    }
    for (guint i = 0; i < fields->len; i++)
        if (!brio_system_require(system, fields->pdata[i], error))
            return false;
    system->is_measured = true;
    return true;
}

bool brio_system_check_points(BrioSystem *system, GError **error)
{
    for (guint i = 0; i < system->model->fields->len; i++) {
        const BrioField *field = system->model->fields->pdata[i];
        const BrioQuantity *quantity = field->quantity;
        bool stands_still = quantity && quantity->point &&
                            quantity->mesh->position == quantity->mesh->reference &&
                            !(brio_options_traits(quantity->mesh->instance->options) & BRIO_USES_PARAMETER);
        for (guint k = 0; stands_still && k < quantity->point->len; k++)
            stands_still = ((BrioNode)quantity->point->pdata[k])->traits == 0;
        if (stands_still)
            brio_quantity_evaluate(system, field);
    }
    return brio_tape_check(&system->tape, error);
}
