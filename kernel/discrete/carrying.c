/* The step that carries pinned values. dF/dg is a difference, with the values held back by the state's lag.
 */
#include "discrete/carrying.h"

/* The difference is over this fraction of the jump. */
static const double DIFFERENCE = 1. / 8192;
/* F is far from linear if F(u, g1) misses its linear estimate by this fraction of the estimated change. */
static const double MAX_NONLINEARITY = 0.1;

/* Whether the field could be the displacement of its own cells. */
static bool can_strain(const BrioLayout *layout, const BrioField *field)
{
    return field->mesh && field->components >= field->mesh->dim && brio_layout_has_unknowns(layout, field);
}

/* Turns the dofs from before the conditions were applied into g1 - g0. Returns whether any has jumped. */
static bool find_jumps(const BrioState *state, BrioVector *jumps)
{
    g_autoptr(BrioVector) before = brio_vector_clone(jumps);
    brio_vector_combine(jumps, 0, before, 0, before);
    bool has_jumped = false;
    for (guint i = 0; i < state->layout->constraints->len; i++) {
        const BrioConstraint *constraint = &g_array_index(state->layout->constraints, BrioConstraint, i);
        const double jump = state->values[constraint->dof] - brio_vector_entries(before)[constraint->dof];
        if (constraint->master_count > 0 || jump == 0 || !can_strain(state->layout, constraint->field))
            continue;
        brio_vector_entries(jumps)[constraint->dof] = jump;
        has_jumped = true;
    }
    return has_jumped;
}

static bool evaluate(BrioState *state, const BrioSystem *system, const BrioVector *lag, BrioVector *residual)
{
    g_autoptr(GError) ignored = NULL;
    state->lag = lag ? brio_vector_entries(lag) : NULL;
    brio_state_outdate(state, true);
    return system->residual(system->data, residual, &ignored);
}

bool brio_carry_pinned_values(BrioDiscrete *discrete, const BrioSystem *system)
{
    BrioState *state = discrete->state;
    bool can_matter = false;
    BRIO_FOR_EACH (const BrioField, field, discrete->model->fields)
        can_matter |= can_strain(state->layout, field);
    if (!can_matter)
        return false;
    g_autoptr(BrioVector) jumps = brio_vector_clone(state->levels->pdata[0]);
    g_autoptr(BrioVector) miss = brio_vector_new(system->unknown_count);
    const bool is_sound = evaluate(state, system, NULL, miss);
    if (!find_jumps(state, jumps))
        return false;

    g_autoptr(BrioVector) nearly = brio_vector_clone(jumps);
    g_autoptr(BrioVector) change = brio_vector_new(system->unknown_count);
    g_autoptr(BrioVector) estimate = brio_vector_new(system->unknown_count);
    brio_vector_combine(nearly, 1 - DIFFERENCE, jumps, 0, jumps);
    bool carries = evaluate(state, system, nearly, change) && evaluate(state, system, jumps, estimate);
    brio_vector_combine(change, 1 / DIFFERENCE, change, -1 / DIFFERENCE, estimate);
    brio_vector_combine(estimate, 1, estimate, 1, change);
    brio_vector_combine(miss, 1, miss, -1, estimate);
    const double allowed = MAX_NONLINEARITY * MAX_NONLINEARITY * brio_vector_add_dot(0, change, change);
    carries = carries && (!is_sound || brio_vector_add_dot(0, miss, miss) > allowed);

    g_autoptr(GError) ignored = NULL;
    if (carries && brio_newton_linearise(discrete->newton, system, &ignored) &&
        brio_linear_solver_solve(discrete->newton->solver, estimate, change, 0, &ignored)) {
        system->get(system->data, estimate);
        brio_vector_combine(change, 1, estimate, -1, change);
        system->set(system->data, change);
        if (!evaluate(state, system, NULL, miss) && is_sound)
            system->set(system->data, estimate);
    }
    discrete->newton->can_reuse &= !carries;
    state->lag = NULL;
    brio_state_outdate(state, true);
    return carries;
}
