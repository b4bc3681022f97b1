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

/* All rows of a state are sampled together, so that its law is called once. They have the same nodes. */
static bool keep_rows(BrioDiscrete *discrete, const GPtrArray *rows, GError **error)
{
    g_auto(BrioEvaluation) evaluation = brio_discrete_evaluation(discrete);
    g_autoptr(GPtrArray) roots = g_ptr_array_new();
    BRIO_FOR_EACH (const BrioField, field, rows)
        for (int c = 0; c < field->components; c++)
            g_ptr_array_add(roots, (gpointer)field->next[c]);
    const BrioSpace *space = brio_layout_slice(evaluation.layout, rows->pdata[0])->space;
    g_autofree double *next =
        brio_sample_nodes(&evaluation, space, (int)roots->len, (const BrioNode *)roots->pdata, error);
    if (!next)
        return false;
    const double *of_row = next;
    double *kept = kept_entries(discrete);
    BRIO_FOR_EACH (const BrioField, field, rows) {
        const BrioSlice *slice = brio_layout_slice(evaluation.layout, field);
        for (int i = 0; i < slice->count; i++) {
            const double value = of_row[(size_t)(i / field->components) * roots->len + i % field->components];
            if (!isfinite(value)) {
                g_autofree char *what = brio_describe_dof(&evaluation, slice->first + i);
                return brio_give_up(error, "the new value of %s is %g. Check its law with \"brio verify\".",
                                    what, value);
            }
            kept[slice->first + i] = value;
        }
        of_row += field->components;
    }
    return true;
}

bool brio_keep_memory(BrioDiscrete *discrete, GError **error)
{
    BRIO_FOR_EACH (const BrioEquation, equation, discrete->model->equations)
        if (equation->memories->len > 0 && !keep_rows(discrete, equation->memories, error))
            return false;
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
