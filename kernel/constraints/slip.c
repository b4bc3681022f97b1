/* Solving the rows of a slip wall for their pivots. */
#include "constraints/slip.h"

#include "constraints/sliding.h"
#include "evaluate/point.h"

/* A pivot is weak if a master has a larger weight than this. */
static const double MAX_WEIGHT = 2;

void brio_slip_normal(BrioEvaluation *evaluation, const BrioSlipNode *slip, int row, brio_tracked normal[3])
{
    const BrioMesh *mesh = slip->field->mesh;
    const BrioField *positions =
        slip->shares->condition->follows_mesh && !evaluation->is_initial ? mesh->position : mesh->reference;
    normal[0] = normal[1] = normal[2] = brio_constant(0);
    for (const BrioWallShare *share = slip->shares; share < slip->shares + slip->share_count; share++)
        if (share->row == row)
            brio_add_normal(slip->normals, evaluation, positions, share->cell, share->face, share->a,
                            share->weight, normal);
    const double length = hypot(hypot(normal[0].value, normal[1].value), normal[2].value);
    for (int k = 0; k < 3; k++)
        normal[k] = brio_tracked_add(&evaluation->tape.abi, brio_constant(0), 1 / length, normal[k]);
}

static bool is_pivot(const BrioSlipNode *slip, int component)
{
    for (int r = 0; r < slip->row_count; r++)
        if (slip->pivots[r] == component)
            return true;
    return false;
}

/* Gauss-Jordan elimination. */
static void find_weights(BrioEvaluation *evaluation, BrioSlipNode *slip)
{
    brio_tape *tape = &evaluation->tape.abi;
    brio_tracked rows[3][3];
    for (int r = 0; r < slip->row_count; r++)
        brio_slip_normal(evaluation, slip, slip->rows[r], rows[r]);
    for (int r = 0; r < slip->row_count; r++) {
        const brio_tracked pivot = rows[r][slip->pivots[r]];
        const brio_tracked reciprocal =
            brio_chain(tape, 1 / pivot.value, 1, &pivot, &(double){-1 / (pivot.value * pivot.value)});
        for (int c = 0; c < 3; c++)
            rows[r][c] = brio_tracked_times(tape, rows[r][c], reciprocal);
        for (int other = 0; other < slip->row_count; other++) {
            const brio_tracked factor = rows[other][slip->pivots[r]];
            for (int c = 0; other != r && c < 3; c++)
                rows[other][c] =
                    brio_tracked_add(tape, rows[other][c], -1, brio_tracked_times(tape, factor, rows[r][c]));
        }
    }
    for (int r = 0; r < slip->row_count; r++)
        for (int c = 0, m = 0; c < slip->field->mesh->dim; c++)
            if (!is_pivot(slip, c))
                slip->weights[r][m++] = brio_tracked_add(tape, brio_constant(0), -1, rows[r][c]);
}

bool brio_wall_can_turn(const BrioMesh *mesh)
{
    return brio_mesh_moves(mesh) || brio_mesh_follows_parameter(mesh);
}

static brio_tracked wall_value(BrioEvaluation *evaluation, const BrioConstraint *constraint, int dof)
{
    const int component = (dof - brio_layout_slice(evaluation->layout, constraint->field)->first) %
                          constraint->field->components;
    BrioNode formula = constraint->condition->formulas[component];
    return formula->op == BRIO_OP_NUMBER ? brio_constant(formula->number)
                                         : brio_evaluate_at(evaluation, formula, &constraint->point);
}

/* Sets the masters' weights, and gives the rest: x_p - the sum of m_c x_c, with x on the true wall. */
static brio_tracked slide(BrioEvaluation *evaluation, const BrioConstraint *constraint,
                          BrioSparseEntry *masters)
{
    const BrioSlipNode *slip = constraint->data;
    const int first = brio_layout_dof(evaluation->layout, slip->field, slip->shares->node, 0);
    brio_tracked x[3] = {{0}};
    for (int c = 0; c < slip->field->components; c++)
        x[c] = is_pivot(slip, c) ? brio_constant(wall_value(evaluation, constraint, first + c).value)
                                 : brio_read_dof(evaluation, first + c);
    brio_put_on_walls(evaluation, slip, x);
    brio_tracked rest = x[constraint->dof - first];
    for (int m = 0; m < constraint->master_count; m++) {
        masters[m].weight = constraint->weights[m].value;
        rest = brio_tracked_add(&evaluation->tape.abi, rest, -masters[m].weight, x[masters[m].index - first]);
    }
    return rest;
}

/* Sets the masters' weights, and gives the rest: w_p - the sum of m_c w_c, with the gradient u_c dm_c too. */
static brio_tracked follow_wall(BrioTape *tape, const BrioConstraint *constraint)
{
    BrioEvaluation *evaluation = (BrioEvaluation *)tape;
    BrioSparseEntry *masters = (BrioSparseEntry *)brio_layout_masters(evaluation->layout, constraint);
    if (constraint->weights)
        find_weights(evaluation, constraint->data);
    if (constraint->condition->slides && constraint->weights)
        return slide(evaluation, constraint, masters);
    brio_tracked sum = wall_value(evaluation, constraint, constraint->dof);
    for (int m = 0; m < constraint->master_count; m++) {
        const brio_tracked weight =
            constraint->weights ? constraint->weights[m] : brio_constant(masters[m].weight);
        const brio_tracked wall = wall_value(evaluation, constraint, masters[m].index);
        masters[m].weight = weight.value;
        sum = brio_tracked_add(&tape->abi, sum, -1, brio_tracked_times(&tape->abi, weight, wall));
        if (constraint->weights)
            sum = brio_tracked_add(&tape->abi, sum, brio_read_dof(evaluation, masters[m].index).value,
                                   (brio_tracked){0, weight.gradient});
    }
    return sum;
}

/* a -= b (a . b) / (b . b) */
static void remove_part(brio_tape *tape, brio_tracked a[3], const brio_tracked b[3])
{
    brio_tracked dots[2] = {{0}};
    for (int c = 0; c < 3; c++) {
        dots[0] = brio_tracked_add(tape, dots[0], 1, brio_tracked_times(tape, a[c], b[c]));
        dots[1] = brio_tracked_add(tape, dots[1], 1, brio_tracked_times(tape, b[c], b[c]));
    }
    const double ratio = dots[0].value / dots[1].value;
    const brio_tracked factor =
        brio_chain(tape, ratio, 2, dots, (double[]){1 / dots[1].value, -ratio / dots[1].value});
    for (int c = 0; c < 3; c++)
        a[c] = brio_tracked_add(tape, a[c], -1, brio_tracked_times(tape, factor, b[c]));
}

/* A component of w + P (g - w), where g is the pinned vector and P takes out the part along the normals. */
static brio_tracked project_pin(BrioTape *tape, const BrioConstraint *constraint)
{
    BrioEvaluation *evaluation = (BrioEvaluation *)tape;
    const BrioSlipNode *slip = constraint->data;
    const BrioConstraint wall = {
        .field = slip->field, .condition = slip->shares->condition, .point = constraint->point};
    brio_tracked relative[3] = {{0}};
    for (int c = 0; c < slip->field->mesh->dim; c++) {
        const BrioConstraint *pin = &slip->overruled[c];
        relative[c] = brio_tracked_add(&tape->abi, relative[c], pin->scale, pin->function(tape, pin));
        relative[c] = brio_tracked_add(&tape->abi, relative[c], -1, wall_value(evaluation, &wall, pin->dof));
    }
    brio_tracked normals[3][3];
    for (int r = 0; r < slip->row_count; r++) {
        brio_slip_normal(evaluation, slip, slip->rows[r], normals[r]);
        for (int earlier = 0; earlier < r; earlier++)
            remove_part(&tape->abi, normals[r], normals[earlier]);
        remove_part(&tape->abi, relative, normals[r]);
    }
    return brio_tracked_add(&tape->abi, wall_value(evaluation, &wall, constraint->dof), 1,
                            relative[constraint->dof - slip->overruled->dof]);
}

/* The pins of all of a node's components, which the layout owns; NULL unless each has one. */
static const BrioConstraint *copy_pins(BrioLayout *layout, const BrioSlipNode *slip, int first)
{
    g_autoptr(GArray) pins = g_array_new(FALSE, FALSE, sizeof(BrioConstraint));
    for (int c = 0; c < slip->field->mesh->dim; c++) {
        const BrioConstraint *pin = brio_layout_constraint(layout, first + c);
        if (!pin || !pin->function || pin->master_count || slip->row_count == 0)
            return NULL;
        g_array_append_val(pins, *pin);
    }
    g_ptr_array_add(layout->arrays, g_array_ref(pins));
    return (const BrioConstraint *)pins->data;
}

/* A wall that overrules the pin of a whole vector leaves it the part along the wall, in any axes. */
static void project_pins(BrioLayout *layout, BrioSlipNode *slip, int first)
{
    const int dim = slip->field->mesh->dim;
    if (!slip->overruled)
        slip->overruled = copy_pins(layout, slip, first);
    if (!slip->overruled)
        return;
    for (int c = 0; c < dim; c++) {
        const BrioConstraint constraint = {
            .dof = first + c,
            .field = slip->field,
            .condition = slip->overruled[c].condition,
            .changes = true,
            .function = project_pin,
            .data = slip,
            .scale = 1,
            .point = brio_space_node_point(brio_layout_space(layout, slip->field), slip->shares->node)};
        if (!is_pivot(slip, c))
            brio_layout_constrain(layout, constraint, NULL);
    }
}

void brio_constrain_slip(BrioEvaluation *evaluation, BrioSlipNode *slip)
{
    BrioLayout *layout = evaluation->layout;
    find_weights(evaluation, slip);
    const BrioSpace *space = brio_layout_space(layout, slip->field);
    const int first = brio_layout_dof(layout, slip->field, slip->shares->node, 0);
    const bool is_still = !brio_wall_can_turn(slip->field->mesh) &&
                          slip->shares->condition->formulas[0] == evaluation->model->pool->zero;
    project_pins(layout, slip, first);
    for (int r = 0; r < slip->row_count; r++) {
        BrioConstraint constraint = {.dof = first + slip->pivots[r],
                                     .field = slip->field,
                                     .condition = slip->shares->condition,
                                     .changes = true,
                                     .function = is_still ? NULL : follow_wall,
                                     .data = slip,
                                     .scale = 1,
                                     .point = brio_space_node_point(space, slip->shares->node),
                                     .weights =
                                         brio_wall_can_turn(slip->field->mesh) ? slip->weights[r] : NULL};
        BrioSparseEntry masters[3];
        for (int c = 0; c < slip->field->mesh->dim; c++)
            if (!is_pivot(slip, c))
                masters[constraint.master_count++] = (BrioSparseEntry){first + c, 0};
        for (int m = 0; m < constraint.master_count; m++)
            masters[m].weight = slip->weights[r][m].value;
        brio_layout_constrain(layout, constraint, masters);
    }
}

static const BrioConstraint *find_pin(const BrioConstraint *pins, int dof)
{
    for (int c = 0; c < 3; c++)
        if (pins[c].function && pins[c].dof == dof)
            return &pins[c];
    return NULL;
}

/* The master with the largest weight, if that makes the pivot weak; else -1. It is free, or else pinned, if
 * `pins` has one to give back to the old pivot. */
static int find_stronger(const BrioLayout *layout, const BrioConstraint *constraint,
                         const BrioConstraint *pins)
{
    const BrioSparseEntry *masters = brio_layout_masters(layout, constraint);
    double largest = MAX_WEIGHT;
    int stronger = -1;
    for (int m = 0; m < constraint->master_count; m++) {
        const bool can_swap = layout->links[masters[m].index] >= 0 ||
                              (find_pin(pins, constraint->dof) && find_pin(pins, masters[m].index));
        if (can_swap && !(fabs(constraint->weights[m].value) <= largest)) {
            largest = fabs(constraint->weights[m].value);
            stronger = masters[m].index;
        }
    }
    return stronger;
}

static bool renew_pivots(BrioEvaluation *evaluation)
{
    BrioLayout *layout = evaluation->layout;
    bool has_changed = false;
    for (guint i = 0; i < layout->constraints->len; i++) {
        const BrioConstraint *constraint = &g_array_index(layout->constraints, BrioConstraint, i);
        if (constraint->function != follow_wall || !constraint->weights)
            continue;
        BrioSlipNode *slip = constraint->data;
        find_weights(evaluation, slip);
        const int stronger = evaluation->tape.error ? -1 : find_stronger(layout, constraint, slip->pins);
        if (stronger < 0)
            continue;
        for (int r = 0; r < slip->row_count; r++)
            slip->pivots[r] += slip->weights[r] == constraint->weights ? stronger - constraint->dof : 0;
        const int unknown = layout->links[stronger];
        if (unknown >= 0) {
            layout->links[stronger] = layout->links[constraint->dof];
            layout->links[constraint->dof] = unknown;
            layout->free_dofs[unknown] = constraint->dof;
        } else {
            brio_layout_constrain(layout, *find_pin(slip->pins, constraint->dof), NULL);
        }
        brio_constrain_slip(evaluation, slip);
        has_changed = true;
    }
    return has_changed;
}

/* The state still has the last solve's positions, so the new ones are computed, and then put away again. */
bool brio_renew_pivots(const BrioEvaluation *evaluation)
{
    bool has_any = false;
    BRIO_FOR_EACH (const BrioCondition, condition, evaluation->model->conditions)
        has_any |= condition->kind == BRIO_SLIP && brio_wall_can_turn(condition->field->mesh);
    if (!has_any)
        return false;
    BrioState *state = evaluation->state;
    g_autoptr(BrioVector) values = brio_vector_clone(state->levels->pdata[0]);
    g_auto(BrioEvaluation) ahead = brio_evaluation_of(evaluation->evaluators, state);
    ahead.with_gradients = true;
    brio_state_outdate(state, false);
    const bool has_changed = renew_pivots(&ahead);
    brio_vector_copy(state->levels->pdata[0], values);
    brio_state_outdate(state, true);
    return has_changed;
}
