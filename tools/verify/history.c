/* The checks of what an equation or a material remembers at its points. The other checks give it old states
 * of its own making, and treat the new state as one more result. */
#include "verify/fixture.h"

#include <string.h>

static bool takes_no_time_from(TestCase *test, const Fixture *fixture, Row *start, const char *where)
{
    g_autofree Row *values = fixture_copy(fixture, start);
    g_autofree Row *usual = fixture_call(fixture, values, NO_SLOT, BRIO_PORTABLE);
    memset(values[fixture->step_slot], 0, sizeof(Row));
    for (int j = -1; j < (int)fixture->inputs->len; j++) {
        const Slot *input = j < 0 ? NULL : slot_at(fixture->inputs, j);
        if (input && input->role != SLOT_UNKNOWN)
            continue;
        g_autofree Row *slopes = input ? fixture_slopes(fixture, start, input) : NULL;
        g_autofree Row *results = input ? fixture_slopes(fixture, values, input)
                                        : fixture_call(fixture, values, NO_SLOT, BRIO_PORTABLE);
        for (guint i = 0; i < fixture->outputs->len; i++)
            for (int point = 0; point < POINT_COUNT; point++)
                if (isfinite(usual[i][point] + (slopes ? slopes[i][point] : 0)) &&
                    !isfinite(results[i][point]))
                    return test_fail(test, "With dim = %d and a step of 0 %s, %s%s is NaN or infinite.",
                                     fixture->dim, where, input ? "a derivative of " : "",
                                     slot_at(fixture->outputs, i)->name);
    }
    return true;
}

static bool takes_no_time(TestCase *test, const Fixture *fixture)
{
    if (!fixture->tables.state->name)
        return true;
    g_autofree Row *rest = values_at_rest(fixture);
    return takes_no_time_from(test, fixture, rest, "at rest") &&
           takes_no_time_from(test, fixture, fixture->values, "under load");
}

static bool takes_a_step_of_zero(TestCase *test)
{
    return on_each_fixture(test, takes_no_time);
}

/* A part of the state that was not 0 before, and is after; or NULL. */
static const Slot *first_cleared(const Fixture *fixture, Row *before, Row *after)
{
    BRIO_FOR_EACH_ELEMENT (const Slot, input, fixture->inputs)
        for (int point = 0; point < POINT_COUNT && input->role == SLOT_MEMORY; point++)
            if (fabs(before[input->index][point]) > 1e-9 && after[input->index][point] == 0)
                return input;
    return NULL;
}

/* Loads, and in no time unloads a little. To keep that state must not change the results there. */
static bool holds_on(TestCase *test, const Fixture *fixture, double load)
{
    g_autofree Row *before = fixture_copy(fixture, fixture->values);
    start_state(fixture, before);
    for (int turn = 0; turn < 2; turn++) {
        BRIO_FOR_EACH_ELEMENT (const Slot, input, fixture->inputs)
            for (int point = 0; point < POINT_COUNT && input->role == SLOT_UNKNOWN; point++)
                set_input(before, input, point, before[input->index][point] * (turn ? 0.99 : load));
        if (turn == 0)
            renew_state(fixture, before);
    }
    memset(before[fixture->step_slot], 0, sizeof(Row));
    g_autofree Row *after = fixture_copy(fixture, before);
    renew_state(fixture, after);
    g_autofree Row *first = fixture_call(fixture, before, NO_SLOT, BRIO_PORTABLE);
    g_autofree Row *second = fixture_call(fixture, after, NO_SLOT, BRIO_PORTABLE);
    const Slot *cleared = first_cleared(fixture, before, after);
    const Slot *changed = first_difference(fixture, first, second, 0);
    return !cleared || !changed || changed->row ||
           test_fail(test,
                     "With dim = %d, a small unloading clears %s. Once that is kept, the same inputs give "
                     "another %s.",
                     fixture->dim, cleared->name, changed->name);
}

static bool remembers_in(TestCase *test, const Fixture *fixture)
{
    if (!fixture->tables.state->name || fixture->kind == OF_OUTPUTS)
        return true;
    return holds_on(test, fixture, 1) && holds_on(test, fixture, 4) && holds_on(test, fixture, 30);
}

static bool remembers(TestCase *test)
{
    return on_each_fixture(test, remembers_in);
}

const Check history_checks[] = {
    {"takes a step of zero", takes_a_step_of_zero,
     "The step is 0 at the start and in a steady solve. Multiply by it where you now divide, or give the "
     "limit when it is 0.",
     false},
    {"keeps its state on unloading", remembers,
     "The new state replaces the old, so it is the total and not the increment. Set it in every branch.",
     false},
    {0},
};
