/* The checks of a position in tracked numbers, which geometry objects, node updates and meshes give. */
#include "verify/checks.h"

static const char axes[] = "xyz";

bool find_position(Trial *trial, const Placement *placement, brio_tracked position[3], bool *refused)
{
    for (int k = 0; k < 3; k++)
        position[k] = brio_constant(k < placement->dim ? NAN : 0);
    const brio_status status = placement->place(trial, placement, position);
    if (refused && (*refused = trial_is_refused(trial, placement->instance, status)))
        return !trial->finding;
    if (!refused && !trial_succeeds(trial, placement->instance, status))
        return false;
    for (int k = 0; k < placement->dim; k++)
        if (!isfinite(position[k].value))
            return trial_fail(trial, "In %d dimensions, the %c of a position is %g, or was not set.",
                              placement->dim, axes[k], position[k].value);
    return true;
}

static double slope_of(brio_tracked number, int unknown)
{
    for (int i = 0; number.gradient && i < number.gradient->count; i++)
        if (number.gradient->slopes[i].index == unknown)
            return number.gradient->slopes[i].weight;
    return 0;
}

static bool find_differences(Trial *trial, const Placement *placement, int unknown, double step,
                             double slopes[3])
{
    brio_tracked sides[2][3];
    for (int side = 0; side < 2; side++) {
        g_array_index(trial->unknowns, double, unknown) = side ? step : -step;
        if (!find_position(trial, placement, sides[side], NULL))
            return false;
    }
    g_array_index(trial->unknowns, double, unknown) = 0;
    for (int k = 0; k < 3; k++)
        slopes[k] = (sides[1][k].value - sides[0][k].value) / (2 * step);
    return true;
}

bool check_position_slopes(Trial *trial, const Placement *placement)
{
    const double step = 1e-6;
    for (int unknown = 0; unknown < (int)trial->unknowns->len; unknown++) {
        double differences[3] = {0};
        brio_tracked position[3];
        if (!find_differences(trial, placement, unknown, step, differences) ||
            !find_position(trial, placement, position, NULL))
            return false;
        for (int k = 0; k < placement->dim; k++) {
            const double slope = slope_of(position[k], unknown);
            const double allowed = 1e-6 * fabs(differences[k]) + 1e-13 * (1 + fabs(position[k].value)) / step;
            if (!(fabs(slope - differences[k]) <= allowed))
                return trial_fail(trial, "The derivative of %c by %s is %.9g, but differences give %.9g.",
                                  axes[k], (char *)trial->unknown_names->pdata[unknown], slope,
                                  differences[k]);
        }
    }
    return true;
}

bool check_failure_passed_on(Trial *trial, const Placement *placement)
{
    brio_tracked position[3] = {{0}};
    trial->formulas_fail = true;
    const brio_status status = placement->place(trial, placement, position);
    trial->formulas_fail = false;
    if (trial_is_refused(trial, placement->instance, status))
        return !trial->finding;
    return isfinite(position[0].value + position[1].value + position[2].value) ||
           trial_fail(trial, "A function that it called has failed, and it returns BRIO_OK with NaN.");
}

/* Whether a formula is called that has as many components as any can. It then stores only the first. */
static bool calls_long_formula(const Subject *subject, const BrioSection *options, const char *key)
{
    BrioSection *changed = brio_section_new(options->kind, "", options->place);
    for (guint i = 0; i < options->entries->len; i++) {
        const BrioEntry *entry = options->entries->pdata[i];
        brio_section_put(changed, entry->key, entry->text, entry->place, entry->folder);
    }
    brio_section_put(changed, key, "1, 2, 3, 4, 5, 6, 7, 8, 9", options->place, ".");
    Trial *trial = trial_new(subject, changed);
    trial->long_formulas_fail = true;
    subject->use(trial);
    const bool is_called = trial->failed_calls > 0;
    trial_free(trial);
    brio_section_free(changed);
    return is_called;
}

bool check_formula_lengths(Trial *trial)
{
    for (const brio_option *row = trial->subject->component->abi.options; row && row->name; row++)
        if (row->type >= BRIO_OPTION_FORMULA && row->type != BRIO_OPTION_GEOMETRY &&
            !g_str_has_suffix(row->name, "*") &&
            calls_long_formula(trial->subject, trial->options, row->name))
            return trial_fail(trial, "Given %d formulas for \"%s\", it calls them all the same.",
                              BRIO_MAX_COMPONENTS, row->name);
    return true;
}
