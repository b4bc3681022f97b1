/* Sharing the residuals of pinned dofs out among the sides that meet at them. */
#include "discrete/reactions.h"

#include "constraints/pin.h"
#include "evaluate/point.h"
#include "evaluate/sites.h"
#include "model/cell-map.h"
#include "state/nodes.h"

enum { OWN, OTHER };

/* One quantity's. Its arrays have a number for each node. */
typedef struct {
    BrioEvaluation evaluation;
    const BrioQuantity *quantity;
    const BrioField *field;
    int component;
    const BrioSpace *space;
    int face_count;
    GArray *cells[2][BRIO_MAX_FACES]; /* those with a local face in S, and in N */
    double *counts[2];                /* of the faces at the node */

    GArray *corners;
    bool has_pin;
} Reaction;

/* Whether the component is constrained, or has a part in the normal of a slip wall. */
static bool is_pinned(const Reaction *reaction, int node)
{
    const BrioLayout *layout = reaction->evaluation.layout;
    const int dof = brio_layout_dof(layout, reaction->field, node, reaction->component);
    for (int c = 0; c < reaction->field->components; c++) {
        const BrioConstraint *other =
            brio_layout_constraint(layout, brio_layout_dof(layout, reaction->field, node, c));
        for (int m = 0; other && m < other->master_count; m++) {
            const BrioSparseEntry master = brio_layout_masters(layout, other)[m];
            if (master.index == dof && fabs(master.weight) > BRIO_NEGLIGIBLE_WEIGHT)
                return true;
        }
    }
    return brio_layout_constraint(layout, dof) != NULL;
}

/* Whether a condition holds the component at every node of a face. */
static bool is_pinned_face(const Reaction *reaction, int cell, int face)
{
    const BrioSpace *space = reaction->space;
    bool is_named = false;
    BRIO_FOR_EACH (const BrioCondition, condition, reaction->evaluation.model->conditions)
        if (condition->field == reaction->field && condition->formulas[reaction->component] &&
            condition->subdomain && condition->subdomain->of_faces)
            is_named |= brio_has_bit(brio_forest_membership(space->forest, condition->subdomain, cell), face);
    const BrioBasis *basis = brio_space_basis(space, cell);
    for (int a = 0; is_named && a < basis->abi.count; a++)
        if (brio_basis_on_face(basis, a, face) && !is_pinned(reaction, brio_space_nodes(space, cell)[a]))
            return false;
    return is_named && space->element->is_nodal;
}

static void list_faces(Reaction *reaction, int face)
{
    const BrioSpace *space = reaction->space;
    for (int side = OWN; side <= OTHER; side++)
        reaction->cells[side][face] = g_array_new(FALSE, FALSE, sizeof(int));
    const bool has_faces = !reaction->quantity->point && !reaction->quantity->subdomain->junctions;
    for (int cell = 0; has_faces && cell < space->forest->cell_count; cell++) {
        if (brio_forest_leaf(space->forest, cell)->root_faces[face] < 0)
            continue;
        const bool is_own =
            brio_has_bit(brio_forest_membership(space->forest, reaction->quantity->subdomain, cell), face);
        if (!is_own && !is_pinned_face(reaction, cell, face))
            continue;
        g_array_append_val(reaction->cells[is_own ? OWN : OTHER][face], cell);
        const BrioBasis *basis = brio_space_basis(space, cell);
        for (int a = 0; a < basis->abi.count; a++)
            reaction->counts[is_own ? OWN : OTHER][brio_space_nodes(space, cell)[a]] +=
                brio_basis_on_face(basis, a, face);
    }
}

/* What an integral adds to the residual across a face, for each unit of the test function psi. On the face
 * that is the factor of psi. In the cell it is the flux: the factor of each dpsi/ds_i, times the normal N_i.
 */
static BrioNode flux_of(const Reaction *reaction, const BrioIntegral *integral)
{
    const BrioModel *model = reaction->evaluation.model;
    BrioNode psi = brio_test_leaf(model, reaction->field, reaction->component);
    BrioNode sum = model->pool->zero;
    for (int i = 0; i < (integral->subdomain->of_faces ? 1 : integral->mesh->map->cell_dim); i++) {
        BrioNode by = integral->subdomain->of_faces ? psi : brio_axis_derivative(model, psi, i, NULL);
        BrioNode factor = model->pool->zero;
        brio_differentiate(model->pool, 1, &integral->integrand, brio_partial_derivative, (void *)by, &factor,
                           NULL);
        sum = brio_multiply_add(
            model->pool, factor,
            by == psi ? model->pool->one : brio_face_normal_leaf(model, integral->mesh, i), sum);
    }
    return sum;
}

static void add_flux(const Reaction *reaction, BrioNode flux, int degree, int cell, int face,
                     const double *weights)
{
    g_autoptr(BrioQuadrature) quadrature =
        brio_quadrature_of_degree(brio_forest_cell(reaction->space->forest, cell), face, degree);
    for (int q = 0; q < quadrature->count; q++) {
        BrioCornerTerm term = {flux, brio_cell_point(cell, quadrature->face, quadrature->points[q]), 0};
        double psi[BRIO_MAX_FUNCTIONS];
        const int count = brio_space_weights(reaction->space, cell, term.point.local, (int[3]){0}, 0, psi);
        for (int a = 0; a < count; a++)
            term.weight +=
                quadrature->weights[q] * psi[a] * weights[brio_space_nodes(reaction->space, cell)[a]];
        if (term.weight != 0)
            g_array_append_val(reaction->corners, term);
    }
}

/* Adds the fluxes through S or N, against the test function that has these weights at the nodes. */
static void add_fluxes(const Reaction *reaction, int side, int face, const double *weights)
{
    BRIO_FOR_EACH (const BrioIntegral, integral, reaction->evaluation.model->integrals) {
        const bool is_own = integral->mesh == reaction->field->mesh && !integral->subdomain->is_inner &&
                            !(integral->integrand->traits & BRIO_USES_BEYOND);
        BrioNode flux = is_own ? flux_of(reaction, integral) : NULL;
        if (!flux || flux == reaction->evaluation.model->pool->zero)
            continue;
        BRIO_FOR_EACH_ELEMENT (const int, cell, reaction->cells[side][face])
            if (brio_has_bit(brio_forest_membership(reaction->space->forest, integral->subdomain, *cell),
                             integral->subdomain->of_faces ? face : 0))
                add_flux(reaction, flux, integral->degree, *cell, face, weights);
    }
}

/* Adds (1 - theta) F_S - theta F_N at the shared nodes. */
static void correct_corners(const Reaction *reaction, const double *theta)
{
    g_autofree double *weights = g_new0(double, reaction->space->node_count);
    for (int side = OWN; side <= OTHER; side++) {
        bool has_any = false;
        for (int node = 1; node < reaction->space->node_count; node++) {
            const bool is_shared = theta[node] > 0 && theta[node] < 1;
            weights[node] = is_shared ? (side == OWN) - theta[node] : 0;
            has_any |= is_shared;
        }
        brio_space_interpolate_hanging(reaction->space, 1, weights);
        for (int face = 0; has_any && face < reaction->face_count; face++)
            add_fluxes(reaction, side, face, weights);
    }
}

static bool mark_node(void *data, int node, G_GNUC_UNUSED int a, G_GNUC_UNUSED const BrioCellPoint *point,
                      G_GNUC_UNUSED GError **error)
{
    ((double *)data)[node] = 1;
    return true;
}

static void weigh_dofs(Reaction *reaction, double *test)
{
    const BrioLayout *layout = reaction->evaluation.layout;
    const BrioSpace *space = reaction->space;
    g_autofree double *theta = g_new0(double, space->node_count);
    brio_visit_nodes(layout, reaction->field, reaction->quantity->subdomain, mark_node, theta, NULL);
    brio_share_across_cuts(layout, reaction->field, theta);
    bool has_pin = false;
    for (int node = 1; node < space->node_count; node++) {
        if (reaction->counts[OWN][node] > 0)
            theta[node] *=
                reaction->counts[OWN][node] / (reaction->counts[OWN][node] + reaction->counts[OTHER][node]);
        test[brio_layout_dof(layout, reaction->field, node, reaction->component)] =
            theta[node] * brio_basis_unit(brio_space_owner(space, node), space->owner_nodes[node]);
        has_pin |= theta[node] == 1 && is_pinned(reaction, node);
    }
    for (int face = 0; face < reaction->face_count; face++)
        BRIO_FOR_EACH_ELEMENT (const int, cell, reaction->cells[OWN][face])
            has_pin = has_pin || is_pinned_face(reaction, *cell, face);
    if (has_pin)
        correct_corners(reaction, theta);
    reaction->has_pin = has_pin;
}

/* At a point, the test function is 1 at the node there. Between nodes, a pin has taken one of them. */
static bool weigh_point(Reaction *reaction, double *test, GError **error)
{
    const BrioQuantity *quantity = reaction->quantity;
    const BrioLayout *layout = reaction->evaluation.layout;
    BrioSite site;
    if (!brio_site_at(&reaction->evaluation, quantity->mesh, quantity->subdomain, quantity->point, &site,
                      error))
        return false;
    double psi[BRIO_MAX_FUNCTIONS];
    const int count =
        brio_space_weights(reaction->space, site.point.cell, site.point.local, (int[3]){0}, 0, psi);
    g_autoptr(GArray) sum = g_array_new(FALSE, FALSE, sizeof(BrioSparseEntry));
    for (int a = 0; a < count; a++)
        brio_add_unhung(layout,
                        brio_layout_dof(layout, reaction->field,
                                        brio_space_nodes(reaction->space, site.point.cell)[a],
                                        reaction->component),
                        psi[a], sum);
    BRIO_FOR_EACH_ELEMENT (const BrioSparseEntry, term, sum) {
        const BrioConstraint *pin = brio_layout_constraint(layout, term->index);
        const bool is_by_point = pin && pin->condition && !pin->condition->subdomain && pin->master_count > 0;
        if (pin && (fabs(term->weight - 1) < 1e-6 || (is_by_point && fabs(term->weight) > 1e-6))) {
            test[term->index] = 1 / term->weight;
            reaction->has_pin = true;
        }
    }
    return true;
}

static bool weigh(Reaction *reaction, BrioDiscrete *discrete, const BrioField *result, double *test,
                  GError **error)
{
    if (!reaction->quantity->point)
        weigh_dofs(reaction, test);
    else if (!weigh_point(reaction, test, error))
        return brio_options_blame(result->options, "at", error);
    if (!reaction->has_pin)
        brio_warn_at(&discrete->model->context->report, result->section->location,
                     "%s is not pinned where %s asks for its reaction, so that is 0. Integrate a flux or a "
                     "traction instead.",
                     reaction->field->name, result->section->title);
    return brio_assembler_spread_test(discrete->assembler, &reaction->evaluation, reaction->field, test,
                                      error);
}

bool brio_expand_reaction(BrioDiscrete *discrete, const BrioField *result, double *test, GArray *corners,
                          GError **error)
{
    const BrioSymbol *symbol = &result->quantity->formula->symbol;
    const BrioSpace *space = brio_layout_space(discrete->state->layout, symbol->owner);
    g_autofree double *counts = g_new0(double, 2 * (size_t)space->node_count);
    Reaction reaction = {.evaluation = brio_discrete_evaluation(discrete),
                         .quantity = result->quantity,
                         .field = symbol->owner,
                         .component = symbol->index,
                         .space = space,
                         .face_count = space->forest->coarse->most_faces,
                         .counts = {counts, counts + space->node_count},
                         .corners = corners};
    for (int face = 0; face < reaction.face_count; face++)
        list_faces(&reaction, face);
    const bool found = weigh(&reaction, discrete, result, test, error);
    for (int face = 0; face < reaction.face_count; face++) {
        g_array_unref(reaction.cells[OWN][face]);
        g_array_unref(reaction.cells[OTHER][face]);
    }
    brio_evaluation_clear(&reaction.evaluation);
    return found;
}

static bool find_reaction(BrioDiscrete *discrete, const BrioField *result, GError **error)
{
    g_auto(BrioEvaluation) evaluation = brio_discrete_evaluation(discrete);
    g_autofree double *test = g_new0(double, evaluation.layout->dof_count);
    g_autoptr(GArray) corners = g_array_new(FALSE, FALSE, sizeof(BrioCornerTerm));
    if (!brio_expand_reaction(discrete, result, test, corners, error))
        return false;
    const double *residuals = brio_assembler_reactions(discrete->assembler);
    double sum = 0;
    for (int dof = 0; dof < evaluation.layout->dof_count; dof++)
        sum += test[dof] != 0 ? test[dof] * residuals[dof] : 0;
    BRIO_FOR_EACH_ELEMENT (const BrioCornerTerm, term, corners)
        sum += term->weight * brio_evaluate_at(&evaluation, term->formula, &term->point).value;
    *brio_state_global(discrete->state, result) = result->quantity->scale * sum;
    return brio_tape_check(&evaluation.tape, error);
}

bool brio_find_reactions(BrioDiscrete *discrete, GError **error)
{
    BRIO_FOR_EACH (const BrioField, field, discrete->model->fields) {
        if (!field->quantity || field->quantity->kind != BRIO_REACTION)
            continue;
        *brio_state_global(discrete->state, field) = 0;
        if (discrete->assembler && brio_assembler_reactions(discrete->assembler) &&
            !find_reaction(discrete, field, error))
            return false;
        discrete->has_gradients = false;
    }
    return true;
}
