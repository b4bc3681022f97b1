/* The checks of a position in tracked numbers, which geometry objects, node updates and meshes give. */
#include "verify/checks.h"

static const char axes[] = "xyz";

bool find_position(TestCase *test, const Placement *placement, brio_tracked position[3], bool *refused)
{
    for (int k = 0; k < 3; k++)
        position[k] = brio_constant(k < placement->dim ? NAN : 0);
    const brio_status status = placement->place(test, placement, position);
    if (refused && (*refused = test_is_refused(test, placement->instance, status)))
        return !test->finding;
    if (!refused && !test_succeeds(test, placement->instance, status))
        return false;
    for (int k = 0; k < placement->dim; k++)
        if (!isfinite(position[k].value))
            return test_fail(test, "In %d dimensions, the %c of a position is %g, or was not set.",
                             placement->dim, axes[k], position[k].value);
    return true;
}

static double slope_of(brio_tracked number, int unknown)
{
    for (int i = 0; number.gradient && i < number.gradient->count; i++)
        if (number.gradient->entries[i].index == unknown)
            return number.gradient->entries[i].weight;
    return 0;
}

static bool find_differences(TestCase *test, const Placement *placement, int unknown, double step,
                             double slopes[3])
{
    brio_tracked sides[2][3];
    for (int side = 0; side < 2; side++) {
        g_array_index(test->unknowns, double, unknown) = side ? step : -step;
        if (!find_position(test, placement, sides[side], NULL))
            return false;
    }
    g_array_index(test->unknowns, double, unknown) = 0;
    for (int k = 0; k < 3; k++)
        slopes[k] = (sides[1][k].value - sides[0][k].value) / (2 * step);
    return true;
}

bool check_position_slopes(TestCase *test, const Placement *placement)
{
    const double step = 1e-6;
    for (int unknown = 0; unknown < (int)test->unknowns->len; unknown++) {
        double differences[3] = {0};
        brio_tracked position[3];
        if (!find_differences(test, placement, unknown, step, differences) ||
            !find_position(test, placement, position, NULL))
            return false;
        for (int k = 0; k < placement->dim; k++) {
            const double slope = slope_of(position[k], unknown);
            const double allowed = 1e-6 * fabs(differences[k]) + 1e-13 * (1 + fabs(position[k].value)) / step;
            if (!(fabs(slope - differences[k]) <= allowed))
                return test_fail(test, "The derivative of %c by %s is %.9g, but differences give %.9g.",
                                 axes[k], (char *)test->unknown_names->pdata[unknown], slope, differences[k]);
        }
    }
    return true;
}

bool check_failure_passed_on(TestCase *test, const Placement *placement)
{
    brio_tracked position[3] = {{0}};
    test->formulas_fail = true;
    const brio_status status = placement->place(test, placement, position);
    test->formulas_fail = false;
    if (test_is_refused(test, placement->instance, status))
        return !test->finding;
    return isfinite(position[0].value + position[1].value + position[2].value) ||
           test_fail(test, "A function that it called has failed, and it returns BRIO_OK with NaN.");
}

/* Whether a formula is called that has as many components as any can. It then stores only the first. */
static bool calls_long_formula(const Subject *subject, const BrioSection *options, const char *key)
{
    BrioSection *changed = brio_section_new(options->kind, "", options->location);
    BRIO_FOR_EACH (const BrioEntry, entry, options->entries)
        brio_section_put(changed, entry->key, entry->text, entry->location, entry->folder);
    brio_section_put(changed, key, "1, 2, 3, 4, 5, 6, 7, 8, 9", options->location, ".");
    TestCase *test = test_case_new(subject, changed);
    test->long_formulas_fail = true;
    subject->use(test);
    const bool is_called = test->failed_calls > 0;
    test_case_free(test);
    brio_section_free(changed);
    return is_called;
}

bool check_formula_lengths(TestCase *test)
{
    for (const brio_option *row = test->subject->component->abi.options; row && row->name; row++)
        if (row->type >= BRIO_OPTION_FORMULA && row->type != BRIO_OPTION_GEOMETRY &&
            !g_str_has_suffix(row->name, "*") && calls_long_formula(test->subject, test->options, row->name))
            return test_fail(test, "Given %d formulas for \"%s\", it calls them all the same.",
                             BRIO_MAX_COMPONENTS, row->name);
    return true;
}
