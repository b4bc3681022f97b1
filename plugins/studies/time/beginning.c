/* What the parameters do through the initial state and its history, by differences of `start`. */
#include "differences.h"
#include "sweep.h"

#include <float.h>
#include <math.h>

/* Initial rates are differences themselves, so their rounding is well above one unit in the last place. */
static const double ROUNDING = 100 * DBL_EPSILON;

typedef struct {
    const Sweep *sweep;
    brio_snapshot *state; /* on the first step's mesh */
    double step;
    double *sizes; /* NULL, or for each formula the sum of its terms' sizes, which `measure` adds to */
} Beginning;

static brio_result enter(void *data)
{
    const Beginning *beginning = data;
    beginning->sweep->problem->restore(beginning->sweep->problem, beginning->state);
    return BRIO_SUCCESS;
}

/* The sum over the levels of adjoint . level; and in a march of no steps, the formula. */
static brio_result measure(void *data, double *values)
{
    const Beginning *beginning = data;
    const Sweep *sweep = beginning->sweep;
    brio_discrete *problem = sweep->problem;
    BRIO_TRY(problem->start(problem, beginning->step));
    for (int i = 0; i < sweep->gradient->count; i++) {
        values[i] = 0;
        if (sweep->is_at_end)
            BRIO_TRY(problem->value(problem, sweep->gradient->formulas[i], &values[i]));
    }
    g_auto(Scratch) dofs = scratch_new(problem, BRIO_ALL_DOFS);
    for (int level = 0; level <= sweep->past_count + 2; level++) {
        if (level <= sweep->past_count)
            problem->get(problem, level, dofs.vector);
        else
            BRIO_TRY(problem->get_rate(problem, level - sweep->past_count, 0, dofs.vector));
        const double *entries = scratch_entries(&dofs);
        for (int64_t at = 0; at < sweep_length(sweep); at++) {
            const double adjoint = sweep->levels[level][at];
            const double term = adjoint != 0 ? adjoint * entries[at % sweep->dof_count] : 0;
            values[at / sweep->dof_count] += term;
            if (beginning->sizes)
                beginning->sizes[at / sweep->dof_count] += fabs(term);
        }
    }
    return BRIO_SUCCESS;
}

static brio_result add_slopes(const Sweep *sweep, const Probe *probe, int parameter)
{
    const MarchGradient *gradient = sweep->gradient;
    const char *name = gradient->names[parameter];
    g_autofree double *slopes = g_new(double, gradient->count);
    g_autofree double *errors = g_new(double, gradient->count);
    BRIO_TRY(probe_slopes(probe, name, slopes, errors));
    for (int i = 0; i < gradient->count; i++) {
        if (!isfinite(errors[i]))
            return brio_solve_failed(
                sweep->problem,
                "the initial state has no derivative by %s, since it is not defined on both "
                "sides of that value.",
                name);
        gradient->by_names[i * gradient->name_count + parameter] += slopes[i];
    }
    return sweep->problem->go_on(sweep->problem);
}

brio_result sweep_through_start(const Sweep *sweep)
{
    const int count = sweep->gradient->count;
    const GPtrArray *steps = sweep->march->tape->steps;
    const Step *first = steps->len > 0 ? steps->pdata[0] : NULL;
    g_auto(Excursion) present = excursion_begin(sweep->problem);
    g_autofree double *values = g_new0(double, count);
    g_autofree double *noise = g_new0(double, count);
    Beginning beginning = {sweep, first ? first->end : present.snapshot,
                           first ? first->length : sweep->march->nominal_step, noise};
    BRIO_TRY(enter(&beginning));
    BRIO_TRY(measure(&beginning, values));
    beginning.sizes = NULL;
    for (int i = 0; i < count; i++)
        noise[i] = ROUNDING * (noise[i] + fabs(values[i]));
    const Probe probe = {sweep->problem, count, noise, enter, measure, &beginning};
    for (int j = 0; j < sweep->gradient->name_count; j++)
        BRIO_TRY(add_slopes(sweep, &probe, j));
    return BRIO_SUCCESS;
}
