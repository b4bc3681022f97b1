/* The check of an equation's terms between two cells. */
#include "verify/fixture.h"

#include <string.h>

static void exchange(Row *first, int count)
{
    if (count == 0)
        return;
    g_autofree Row *copy = g_memdup2(first, count * sizeof(Row));
    memcpy(first, first + count, count * sizeof(Row));
    memcpy(first + count, copy, count * sizeof(Row));
}

/* The first term that changes when the face is seen from its other cell, or NULL. */
static const Slot *first_change(const Fixture *fixture, bool have_same_coefficients)
{
    const int field_slots = count_field_slots(&fixture->tables);
    const int coefficient_slots = count_slots(fixture->tables.coefficients);
    g_autofree Row *values = fixture_copy(fixture, fixture->values);
    Row *coefficients = values + BRIO_POINT_SLOTS + 2 * field_slots;
    if (have_same_coefficients)
        memcpy(coefficients + coefficient_slots, coefficients, coefficient_slots * sizeof(Row));
    g_autofree Row *terms = fixture_call(fixture, values, NO_SLOT, BRIO_PORTABLE);

    exchange(values + BRIO_POINT_SLOTS, field_slots);
    exchange(coefficients, coefficient_slots);
    for (int k = 0; k < fixture->dim; k++)
        for (int point = 0; point < POINT_COUNT; point++)
            values[BRIO_SLOT_NORMAL + k][point] *= -1;
    g_autofree Row *turned = fixture_call(fixture, values, NO_SLOT, BRIO_PORTABLE);
    exchange(turned, (int)fixture->outputs->len / 2);
    return first_difference(fixture, terms, turned, 0);
}

/* On a named boundary the user chooses the first side, so an equation that is only for faces may rely on it.
 */
static bool looks_the_same(TestCase *test, const Fixture *fixture)
{
    if (fixture->kind != OF_BOTH_SIDES)
        return true;
    const Slot *term = first_change(fixture, true);
    if (term && fixture->tables.needs.form != BRIO_BETWEEN_CELLS)
        return test_fail(
            test, "With dim = %d, %s changes when the two cells change places and the normal is reversed.",
            fixture->dim, term->name);
    if (term)
        test_remark(
            test,
            "Which cell is the first matters to %s. Unless that is a slip, use the equation only on a "
            "named boundary, with \"side\".",
            term->name);
    term = first_change(fixture, false);
    if (term)
        test_remark(test, "Where a coefficient jumps across a face, which cell is the first matters to %s.",
                    term->name);
    return true;
}

static bool has_no_first_side(TestCase *test)
{
    return on_each_fixture(test, looks_the_same);
}

const Check side_checks[] = {
    {"gives the same terms from either side of a face", has_no_first_side,
     "Either cell may be the first, and the normal points out of that one. So a jump and the normal change "
     "sign "
     "together, and the second side's flux is minus the first's.",
     false},
    {0},
};
