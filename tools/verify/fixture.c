/* Filling the slots of a batch, and calling a plugin on it. */
#include "verify/fixture.h"

#include <string.h>

enum { SOILED_DOUBLES = 1 << 13 }; /* more than a brio_point and its brio_terms take */

static void clear_slot(gpointer slot)
{
    g_free(((Slot *)slot)->name);
}

Fixture *fixture_new(brio_batch_function *function, int dim, int input_count, int output_count)
{
    Fixture *fixture = g_new(Fixture, 1);
    *fixture = (Fixture){function,
                         dim,
                         g_array_new(FALSE, FALSE, sizeof(Slot)),
                         g_array_new(FALSE, FALSE, sizeof(Slot)),
                         input_count,
                         output_count,
                         g_new0(Row, input_count)};
    g_array_set_clear_func(fixture->inputs, clear_slot);
    g_array_set_clear_func(fixture->outputs, clear_slot);
    return fixture;
}

void fixture_free(Fixture *fixture)
{
    g_array_unref(fixture->inputs);
    g_array_unref(fixture->outputs);
    g_free(fixture->values);
    g_free(fixture);
}

void fixture_add_input(TestCase *test, Fixture *fixture, Slot slot, double least, double most)
{
    g_array_append_val(fixture->inputs, slot);
    for (int point = 0; point < POINT_COUNT; point++)
        fixture->values[slot.index][point] =
            test_random(test, least < 0 && point % 2 == 0 ? most / 8 : least, most);
}

void fixture_add_output(Fixture *fixture, int index, char *name)
{
    const Slot slot = {.index = index, .name = name};
    g_array_append_val(fixture->outputs, slot);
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

int count_coefficients(const TestCase *test)
{
    int count = 0;
    while (coefficients_of(test->subject->component)[count].name)
        count++;
    return count;
}

bool fixture_add_coefficients(TestCase *test, Fixture *fixture, int first_slot)
{
    const brio_coefficient *row = coefficients_of(test->subject->component);
    for (; row->name; row++, first_slot += BRIO_MAX_COMPONENTS) {
        const char *text = brio_section_text(test->subject->settings, row->name);
        g_autoptr(GError) error = NULL;
        g_autoptr(GArray) given =
            text ? test->host.interpreter.numbers(test, BRIO_OPTION_NUMBERS, text, &error) : NULL;
        if (error)
            return test_fail(test, "--set %s takes numbers: %s", row->name, error->message);

        int components[BRIO_MAX_COMPONENTS];
        const int count = list_components(row->components, fixture->dim, components);
        for (int i = 0; i < count; i++) {
            const Slot slot = {first_slot + components[i],
                               g_strdup_printf("coefficient[%s][%d]", row->name, components[i]),
                               given ? SLOT_FIXED : SLOT_SETTING, NULL};
            const double number = given ? g_array_index(given, double, i % given->len) : 0;
            fixture_add_input(test, fixture, slot, 0.1, 0.4);
            for (int point = 0; given && point < POINT_COUNT; point++)
                fixture->values[slot.index][point] = number;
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

Row *fixture_call(const Fixture *fixture, Row *values, int by, brio_instruction_set instruction_set)
{
    Row *results = g_new(Row, fixture->outputs->len + 1); /* the last is for the slots that have no meaning */
    for (guint i = 0; i <= fixture->outputs->len; i++)
        for (int point = 0; point < POINT_COUNT; point++)
            results[i][point] = NAN;
    g_autofree const double **inputs = g_new(const double *, fixture->input_count);
    g_autofree int *direction = g_new(int, fixture->input_count);
    g_autofree double **outputs = g_new(double *, fixture->output_count);
    for (int slot = 0; slot < fixture->input_count; slot++) {
        inputs[slot] = values[slot];
        direction[slot] = slot == by;
    }
    for (int slot = 0; slot < fixture->output_count; slot++)
        outputs[slot] = results[fixture->outputs->len];
    for (guint i = 0; i < fixture->outputs->len; i++)
        outputs[slot_at(fixture->outputs, i)->index] = results[i];

    const brio_batch batch = {.size = sizeof batch,
                              .count = POINT_COUNT,
                              .dim = fixture->dim,
                              .instruction_set = instruction_set,
                              .derivative = by != NO_SLOT,
                              .direction = direction,
                              .inputs = inputs,
                              .outputs = outputs};
    soil_stack();
    fixture->function(&batch);
    return results;
}

Row *fixture_copy_values(const Fixture *fixture)
{
    return g_memdup2(fixture->values, fixture->input_count * sizeof(Row));
}

Row *fixture_values_at_rest(const Fixture *fixture)
{
    Row *values = fixture_copy_values(fixture);
    for (guint i = 0; i < fixture->inputs->len; i++)
        if (slot_at(fixture->inputs, i)->role == SLOT_STATE)
            memset(values[slot_at(fixture->inputs, i)->index], 0, sizeof(Row));
    return values;
}
