/* The slots of a batch, and calling a plugin on it. */
#include "verify/fixture.h"

#include <string.h>

enum { SOILED_DOUBLES = 1 << 13 }; /* more than a brio_point and its brio_terms take */
enum { ENTRIES = 9 };

static void clear_slot(gpointer slot)
{
    g_free(((Slot *)slot)->name);
}

Fixture *fixture_new(const Tables *tables, FixtureKind kind, brio_batch_function *function, int dim)
{
    Fixture *fixture = g_new(Fixture, 1);
    *fixture = (Fixture){.tables = *tables,
                         .kind = kind,
                         .function = function,
                         .dim = dim,
                         .inputs = g_array_new(FALSE, FALSE, sizeof(Slot)),
                         .outputs = g_array_new(FALSE, FALSE, sizeof(Slot)),
                         .step_slot = NO_SLOT};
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

static int add_rows(Fixture *fixture, const brio_coefficient *row, const char *prefix, Slot first)
{
    for (; row->name; row++) {
        for (int i = 0; i < count_components(row->components, fixture->dim); i++) {
            const int c = component_at(row->components, fixture->dim, i);
            add_slot(fixture->inputs, (Slot){.index = first.index + c,
                                             .name = g_strdup_printf("%s[%s][%d]", prefix, row->name, c),
                                             .role = first.role,
                                             .component = c,
                                             .row = row,
                                             .renewal = first.renewal + c});
        }
        first.index += BRIO_MAX_COMPONENTS * count_rows(row->components);
        first.renewal += BRIO_MAX_COMPONENTS * count_rows(row->components);
    }
    return first.index;
}

int fixture_add_coefficients(Fixture *fixture, int first, const char *side)
{
    g_autofree char *prefix = g_strconcat(side, "coefficient", NULL);
    return add_rows(fixture, fixture->tables.coefficients, prefix,
                    (Slot){.index = first, .role = SLOT_COEFFICIENT});
}

int fixture_add_memory(Fixture *fixture, int first, int renewal)
{
    return add_rows(fixture, fixture->tables.state, "state",
                    (Slot){.index = first, .role = SLOT_MEMORY, .renewal = renewal});
}

void fixture_add_new_state(Fixture *fixture)
{
    BRIO_FOR_EACH_ELEMENT (const Slot, old, fixture->inputs)
        if (old->role == SLOT_MEMORY)
            add_slot(fixture->outputs, (Slot){.index = old->renewal,
                                              .name = g_strconcat("the new ", old->name, NULL),
                                              .row = old->row});
}

/* Leaves NaN on the stack, where the next call will find it in any variable that it has not set. */
G_GNUC_NO_INLINE static void soil_stack(void)
{
    double junk[SOILED_DOUBLES];
    memset(junk, 0xff, sizeof junk);
    __asm__ volatile("" : : "r"(junk) : "memory");
}

static Row *call(const Fixture *fixture, Row *values, int by, brio_instruction_set instruction_set,
                 const int *slots, int count)
{
    Row *results = g_new(Row, count + 1); /* the last is for the slots that have no meaning */
    memset(results, 0xff, (count + 1) * sizeof(Row));
    g_autofree const double **inputs = g_new(const double *, fixture->input_count);
    g_autofree int *direction = g_new0(int, fixture->input_count);
    g_autofree double **outputs = g_new(double *, fixture->output_count);
    for (int slot = 0; slot < fixture->input_count; slot++)
        inputs[slot] = values[slot];
    if (by != NO_SLOT)
        direction[by] = 1;
    for (int slot = 0; slot < fixture->output_count; slot++)
        outputs[slot] = results[count];
    for (int i = 0; i < count; i++)
        outputs[slots ? slots[i] : slot_at(fixture->outputs, i)->index] = results[i];

    const brio_batch batch = {.size = sizeof batch,
                              .count = POINT_COUNT,
                              .dim = fixture->dim,
                              .instruction_set = instruction_set,
                              .derivative = by != NO_SLOT,
                              .direction = direction,
                              .inputs = inputs,
                              .outputs = outputs,
                              .self = fixture->tables.self};
    soil_stack();
    fixture->function(&batch);
    return results;
}

Row *fixture_call(const Fixture *fixture, Row *values, int by, brio_instruction_set instruction_set)
{
    return call(fixture, values, by, instruction_set, NULL, (int)fixture->outputs->len);
}

Row *fixture_call_for(const Fixture *fixture, Row *values, const int *slots, int count)
{
    return call(fixture, values, NO_SLOT, BRIO_PORTABLE, slots, count);
}

static bool is_in_tangent(const Fixture *fixture, const Slot *input)
{
    return fixture->tangent_slot && input->index < ENTRIES;
}

bool fixture_has_slope(const Fixture *fixture, const Slot *output, const Slot *input)
{
    return !is_in_tangent(fixture, input) || output->index < ENTRIES;
}

static Row *slopes_by_slot(const Fixture *fixture, Row *values, const Slot *input, int slot)
{
    if (!is_in_tangent(fixture, input))
        return fixture_call(fixture, values, slot, BRIO_PORTABLE);
    g_autofree int *slots = g_new(int, fixture->outputs->len + 1);
    for (guint i = 0; i < fixture->outputs->len; i++) {
        const int output = slot_at(fixture->outputs, i)->index;
        slots[i] = output < ENTRIES ? fixture->tangent_slot + ENTRIES * output + slot : output;
    }
    return fixture_call_for(fixture, values, slots, (int)fixture->outputs->len);
}

Row *fixture_slopes(const Fixture *fixture, Row *values, const Slot *input)
{
    Row *slopes = slopes_by_slot(fixture, values, input, input->index);
    g_autofree Row *mirrored = input->mirror ? slopes_by_slot(fixture, values, input, input->mirror) : NULL;
    for (guint i = 0; mirrored && i < fixture->outputs->len; i++)
        for (int point = 0; point < POINT_COUNT; point++)
            slopes[i][point] += mirrored[i][point];
    return slopes;
}

Row *fixture_copy(const Fixture *fixture, Row *values)
{
    return g_memdup2(values, fixture->input_count * sizeof(Row));
}
