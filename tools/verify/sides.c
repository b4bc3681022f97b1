/* The check of an equation's terms between two cells. */
#include "verify/fixture.h"

#include <string.h>

static void exchange(Row *first, int count)
{
    g_autofree Row *copy = g_memdup2(first, count * sizeof(Row));
    memcpy(first, first + count, count * sizeof(Row));
    memcpy(first + count, copy, count * sizeof(Row));
}

/* The same face, seen from its other cell, must give each cell the same terms. */
static bool looks_the_same(TestCase *test, const Fixture *fixture)
{
    if (fixture->kind != OF_BOTH_SIDES)
        return true;
    const int field_slots = count_field_slots(&fixture->tables);
    g_autofree Row *values = fixture_copy(fixture, fixture->values);
    exchange(values + BRIO_POINT_SLOTS, field_slots);
    exchange(values + BRIO_POINT_SLOTS + 2 * field_slots, count_slots(fixture->tables.coefficients));
    for (int k = 0; k < fixture->dim; k++)
        for (int point = 0; point < POINT_COUNT; point++)
            values[BRIO_SLOT_NORMAL + k][point] *= -1;
    g_autofree Row *terms = fixture_call(fixture, fixture->values, NO_SLOT, BRIO_PORTABLE);
    g_autofree Row *turned = fixture_call(fixture, values, NO_SLOT, BRIO_PORTABLE);
    exchange(turned, (int)fixture->outputs->len / 2);
    const Slot *term = first_difference(fixture, terms, turned, 0);
    return !term ||
           test_fail(test,
                     "With dim = %d, %s changes when the two cells change places and the normal is reversed.",
                     fixture->dim, term->name);
}

static bool has_no_first_side(TestCase *test)
{
    return on_each_fixture(test, looks_the_same);
}

const Check side_checks[] = {
    {"gives the same terms from either side of a face", has_no_first_side,
     "Either cell may be the first, and the normal points out of that one. So a jump and the normal change "
     "sign "
     "together, and the second side's flux is minus the first's. Take the mean of a coefficient's two "
     "values, "
     "or choose one by the flow.",
     false},
    {0},
};
