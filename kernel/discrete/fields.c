/* Giving a field new values from outside. */
#include "discrete/fields.h"

#include "discrete/operators.h"

/* What the conditions give the dofs from `first` on is changed so that they have these values. */
static bool change_pinned(BrioDiscrete *discrete, int first, int count, const double *values, GError **error)
{
    double *changes = brio_vector_entries(brio_state_kept(discrete->state, BRIO_PINNED_CHANGES));
    for (int i = 0; i < count; i++)
        changes[first + i] += values[i] - discrete->state->values[first + i];
    brio_discrete_outdate(discrete);
    return brio_discrete_refresh(discrete, error);
}

/* The history and the initial state move as the dofs have, so that a stepper does not take that for a rate.
 */
static void shift_history(BrioState *state, int first, int count, const double *before)
{
    double *initial = brio_vector_entries(brio_state_kept(state, BRIO_INITIAL_CHANGES));
    for (int i = 0; i < count; i++) {
        const double change = state->values[first + i] - before[i];
        initial[first + i] += state->moment.time == state->layout->model->clock.start ? change : 0;
        for (int age = 1; age <= state->past_count; age++)
            brio_state_past(state, age)[first + i] += change;
    }
}

bool brio_discrete_set_field(BrioDiscrete *discrete, const BrioField *field, gint64 count,
                             const double *values, GError **error)
{
    BrioState *state = discrete->state;
    const BrioSlice *slice = brio_layout_slice(state->layout, field);
    const int first = brio_layout_dof(state->layout, field, slice->space != NULL, 0);
    const int length = slice->first + slice->count - first;
    if (count != length)
        return brio_refuse(error, NULL, "%s has %d values on the present mesh, but %lld were given.",
                           field->name, length, (long long)count);
    g_autofree double *given = g_memdup2(values, length * sizeof(double));
    g_autofree double *before = g_memdup2(state->values + first, length * sizeof(double));
    for (int i = 0; i < length; i++)
        if (state->layout->links[first + i] >= 0)
            state->values[first + i] = given[i];
    brio_discrete_touch(discrete);
    const bool is_data = !brio_layout_has_unknowns(state->layout, field);
    const bool is_set = brio_discrete_refresh(discrete, error) &&
                        (!is_data || change_pinned(discrete, first, length, given, error));
    if (discrete->model->clock.section)
        shift_history(state, first, length, before);
    return is_set;
}
