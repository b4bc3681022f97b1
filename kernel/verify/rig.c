/* Filling the slots of a batch, and calling a plugin on it. */
#include "verify/rig.h"

#include <string.h>

enum { SOILED_DOUBLES = 1 << 13 }; /* more than a brio_point and its brio_terms take */

static void clear_slot(gpointer slot)
{
    g_free(((Slot *)slot)->name);
}

Rig *rig_new(brio_batch_function *function, int dim, int input_count, int output_count)
{
    Rig *rig = g_new(Rig, 1);
    *rig = (Rig){function,
                 dim,
                 g_array_new(FALSE, FALSE, sizeof(Slot)),
                 g_array_new(FALSE, FALSE, sizeof(Slot)),
                 input_count,
                 output_count,
                 g_new0(Row, input_count)};
    g_array_set_clear_func(rig->inputs, clear_slot);
    g_array_set_clear_func(rig->outputs, clear_slot);
    return rig;
}

void rig_free(Rig *rig)
{
    g_array_unref(rig->inputs);
    g_array_unref(rig->outputs);
    g_free(rig->values);
    g_free(rig);
}

void rig_add_input(Trial *trial, Rig *rig, Slot slot, double least, double most)
{
    g_array_append_val(rig->inputs, slot);
    for (int point = 0; point < POINT_COUNT; point++)
        rig->values[slot.index][point] =
            trial_random(trial, least < 0 && point % 2 == 0 ? most / 8 : least, most);
}

void rig_add_output(Rig *rig, int index, char *name)
{
    const Slot slot = {.index = index, .name = name};
    g_array_append_val(rig->outputs, slot);
}

int list_components(int shape, int dim, int components[BRIO_MAX_COMPONENTS])
{
    const int count = shape == BRIO_MATRIX    ? dim * dim
                      : shape == BRIO_VECTOR  ? dim
                      : shape == BRIO_UP_TO_3 ? 3
                                              : CLAMP(shape, 0, BRIO_MAX_COMPONENTS);
    for (int i = 0; i < count; i++)
        components[i] = shape == BRIO_MATRIX ? 3 * (i / dim) + i % dim : i;
    return count;
}

int count_coefficients(const Trial *trial)
{
    int count = 0;
    while (coefficients_of(trial->subject->component)[count].name)
        count++;
    return count;
}

bool rig_add_coefficients(Trial *trial, Rig *rig, int first_slot)
{
    const brio_coefficient *row = coefficients_of(trial->subject->component);
    for (; row->name; row++, first_slot += BRIO_MAX_COMPONENTS) {
        const char *text = brio_section_text(trial->subject->settings, row->name);
        g_autoptr(GError) error = NULL;
        g_autoptr(GArray) given = text ? trial->host.interpreter.numbers(trial, text, &error) : NULL;
        if (error)
            return trial_fail(trial, "--set %s takes numbers: %s", row->name, error->message);

        int components[BRIO_MAX_COMPONENTS];
        const int count = list_components(row->components, rig->dim, components);
        for (int i = 0; i < count; i++) {
            const Slot slot = {first_slot + components[i],
                               g_strdup_printf("coefficient[%s][%d]", row->name, components[i]),
                               given ? SLOT_FIXED : SLOT_SETTING, NULL};
            const double number = given ? g_array_index(given, double, i % given->len) : 0;
            rig_add_input(trial, rig, slot, 0.1, 0.4);
            for (int point = 0; given && point < POINT_COUNT; point++)
                rig->values[slot.index][point] = number;
        }
    }
    return true;
}

/* Leaves NaN on the stack, where the next call will find it in any variable that it has not set. */
G_GNUC_NO_INLINE static void soil_stack(void)
{
    double junk[SOILED_DOUBLES];
    memset(junk, 0xff, sizeof junk);
    __asm__ volatile("" : : "r"(junk) : "memory");
}

Row *rig_call(const Rig *rig, Row *values, int by, brio_instruction_set instruction_set)
{
    Row *results = g_new(Row, rig->outputs->len + 1); /* the last is for the slots that have no meaning */
    for (guint i = 0; i <= rig->outputs->len; i++)
        for (int point = 0; point < POINT_COUNT; point++)
            results[i][point] = NAN;
    g_autofree const double **inputs = g_new(const double *, rig->input_count);
    g_autofree int *direction = g_new(int, rig->input_count);
    g_autofree double **outputs = g_new(double *, rig->output_count);
    for (int slot = 0; slot < rig->input_count; slot++) {
        inputs[slot] = values[slot];
        direction[slot] = slot == by;
    }
    for (int slot = 0; slot < rig->output_count; slot++)
        outputs[slot] = results[rig->outputs->len];
    for (guint i = 0; i < rig->outputs->len; i++)
        outputs[slot_at(rig->outputs, i)->index] = results[i];

    const brio_batch batch = {.size = sizeof batch,
                              .count = POINT_COUNT,
                              .dim = rig->dim,
                              .instruction_set = instruction_set,
                              .derivative = by != NO_SLOT,
                              .direction = direction,
                              .inputs = inputs,
                              .outputs = outputs};
    soil_stack();
    rig->function(&batch);
    return results;
}

Row *rig_copy_values(const Rig *rig)
{
    return g_memdup2(rig->values, rig->input_count * sizeof(Row));
}

Row *rig_values_at_rest(const Rig *rig)
{
    Row *values = rig_copy_values(rig);
    for (guint i = 0; i < rig->inputs->len; i++)
        if (slot_at(rig->inputs, i)->role == SLOT_STATE)
            memset(values[slot_at(rig->inputs, i)->index], 0, sizeof(Row));
    return values;
}
