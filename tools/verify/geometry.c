/* The checks of a geometry object. */
#include "verify/checks.h"

#include <brio/geometry.h>

enum { SAMPLE_COUNT = 8 };

typedef struct {
    int count;
    int unknowns[3]; /* by which xi is moved */
    double xi[3];
} Coordinates;

static brio_status place(TestCase *test, const Placement *placement, brio_tracked *position)
{
    const Coordinates *at = placement->data;
    brio_tracked xi[3] = {{0}};
    for (int k = 0; k < at->count; k++)
        xi[k] = test_unknown(test, at->unknowns[k], at->xi[k]);
    return ((const brio_geometry *)test->functions)
        ->position(placement->instance->self, &test->tape.abi, xi, position);
}

static bool at_each_point(TestCase *test, bool (*check)(TestCase *, const Placement *))
{
    Coordinates at = {0};
    Placement placement = {test_start(test), 0, place, &at};
    if (!placement.instance)
        return false;
    ((const brio_geometry *)test->functions)->dimensions(placement.instance->self, &at.count, &placement.dim);
    if (at.count < 1 || at.count > 3 || placement.dim < 1 || placement.dim > 3)
        return test_fail(test, "It has %d coordinates xi and %d components.", at.count, placement.dim);
    for (int k = 0; k < at.count; k++)
        at.unknowns[k] = test_add_unknown(test, g_strdup_printf("xi[%d]", k));
    for (int sample = 0; sample < SAMPLE_COUNT; sample++) {
        for (int k = 0; k < at.count; k++)
            at.xi[k] = test_random(test, 0.05, 0.95);
        if (!check(test, &placement))
            return false;
    }
    return true;
}

static bool has_position(TestCase *test, const Placement *placement)
{
    brio_tracked position[3];
    return find_position(test, placement, position, NULL);
}

static bool gives_positions(TestCase *test)
{
    return at_each_point(test, has_position);
}

static bool has_exact_slopes(TestCase *test)
{
    return at_each_point(test, check_position_slopes);
}

static bool passes_on_failure(TestCase *test)
{
    return at_each_point(test, check_failure_passed_on);
}

const Check geometry_checks[] = {
    {"gives a position for each xi from 0 to 1", gives_positions,
     "`dimensions` stores two numbers from 1 to 3, and `position` sets that many components.", true},
    {"has exact derivatives by xi and by the unknowns", has_exact_slopes, SLOPES_REMEDY, false},
    {"passes on the failure of a formula", passes_on_failure, FAILURE_REMEDY, false},
    LENGTHS_CHECK,
    STATICS_CHECK,
    {0},
};
