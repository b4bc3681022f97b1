/* Passing the state at points between its fields and its kept vector. */
#include "discrete/memory.h"

#include "evaluate/describe.h"
#include "evaluate/sample.h"

#include <string.h>

#define KEPT_NAME "state-at-points"

static double *kept_entries(const BrioDiscrete *discrete)
{
    return brio_vector_entries(brio_state_kept(discrete->state, KEPT_NAME));
}

bool brio_keep_memory(BrioDiscrete *discrete, GError **error)
{
    g_auto(BrioEvaluation) evaluation = brio_discrete_evaluation(discrete);
    BRIO_FOR_EACH (const BrioField, field, discrete->model->fields) {
        if (field->kind != BRIO_FIELD_MEMORY)
            continue;
        const BrioSlice *slice = brio_layout_slice(evaluation.layout, field);
        g_autofree double *next =
            brio_sample_nodes(&evaluation, slice->space, field->components, field->next, error);
        if (!next)
            return false;
        for (int i = 0; i < slice->count; i++)
            if (!isfinite(next[i])) {
                g_autofree char *what = brio_describe_dof(&evaluation, slice->first + i);
                return brio_give_up(error, "the new value of %s is %g. Check its law with \"brio verify\".",
                                    what, next[i]);
            }
        memcpy(kept_entries(discrete) + slice->first, next, slice->count * sizeof(double));
    }
    return true;
}

static void copy_memory(const BrioDiscrete *discrete, double *to, const double *from)
{
    BRIO_FOR_EACH (const BrioField, field, discrete->model->fields) {
        const BrioSlice *slice = brio_layout_slice(discrete->state->layout, field);
        if (field->kind == BRIO_FIELD_MEMORY)
            memcpy(to + slice->first, from + slice->first, slice->count * sizeof(double));
    }
}

void brio_recall_memory(BrioDiscrete *discrete)
{
    if (!g_ptr_array_find_with_equal_func(discrete->state->kept_names, KEPT_NAME, g_str_equal, NULL))
        return;
    copy_memory(discrete, discrete->state->values, kept_entries(discrete));
    discrete->has_gradients = false;
    discrete->is_measured = false;
}

void brio_reset_memory(BrioDiscrete *discrete)
{
    if (brio_model_remembers(discrete->model))
        copy_memory(discrete, kept_entries(discrete), discrete->state->values);
}
