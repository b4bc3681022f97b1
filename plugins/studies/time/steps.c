/* The lengths of time steps: fixed, from a formula, or following the error. */
#include "march.h"

#include <float.h>
#include <math.h>

/* Times nearer than this fraction of a step are the same. */
static const double SNAP = 1e-9;
/* The next step is this fraction of the one that would just meet the tolerance. */
static const double SAFETY = 0.9;
/* A step that could grow by less than this factor stays equal, and so keeps its Jacobian. */
static const double LEAST_GROWTH = 1.2;

int march_order(const March *march)
{
    int order = 1;
    brio_field_view field = {.size = sizeof field};
    for (int f = 0; march->problem->view_field(march->problem, f, &field); f++)
        order = field.stepper_order > order ? field.stepper_order : order;
    return order;
}

double march_slack(const March *march, double step)
{
    const double now = march->problem->overview(march->problem)->time;
    return fmax(SNAP * step, 4 * DBL_EPSILON * fmax(fabs(march->begin), fabs(now)));
}

double march_least_step(const March *march)
{
    return fmax(march->least_step, 4 * march_slack(march, 0));
}

/* A step lands on the end. A fixed one lands on each multiple of the nominal step, and one that follows the
 * error on each switch. */
double march_fit_step(const March *march, double *step, bool *switches)
{
    brio_discrete *problem = march->problem;
    const double now = problem->overview(problem)->time;
    double stop = march->end;
    if (march->tolerance > 0)
        stop = fmin(stop, problem->next_switch(problem, now + march_least_step(march),
                                               fmin(now + 2 * *step, stop), march->nominal_step));
    const bool stops_at_switch = stop < march->end;
    if (march->tolerance == 0 && !march->step_formula) {
        const double slack = march_slack(march, march->nominal_step);
        const double taken = floor((now - march->begin + slack) / march->nominal_step);
        const double multiple = march->begin + (taken + 1) * march->nominal_step;
        stop = multiple < march->end - slack ? multiple : march->end;
    } else if (march->tolerance > 0 && now + *step < stop - march_slack(march, *step) &&
               now + 2 * *step > stop) {
        *step = (stop - now) / 2; /* so as to leave no sliver */
    }
    if (now + *step > stop + march_slack(march, *step))
        *step = stop - now;
    const double time = now + *step < stop - march_slack(march, *step) ? now + *step : stop;
    *switches = stops_at_switch && time == stop;
    return time;
}

/* The elementary controller: with the local error e of a method of order p,
 *
 *     next = SAFETY (tolerance / e)^(1 / (p + 1)) step. */
brio_result march_judge(March *march, double step, bool *is_good)
{
    brio_discrete *problem = march->problem;
    double *next = &march->next_step;
    *is_good = true;
    *next = fmin(2 * step, march->nominal_step);
    if (march->tolerance == 0 && march->step_formula) {
        BRIO_TRY(problem->value(problem, march->step_formula, next));
        *next = ldexp(*next, -march->refinement);
    }
    if (march->tolerance == 0)
        return BRIO_SUCCESS;

    int order = 1;
    if (!march_has_stages(march))
        BRIO_TRY(problem->step_error(problem, march->error));
    const double ratio = march_error_ratio(march, &order);
    const bool is_one_step = problem->overview(problem)->tableau != NULL;
    const double most_growth = order <= 2 || is_one_step ? 2 : 1.25; /* or a multistep formula is unstable */
    const double growth = fmin(fmax(SAFETY * pow(ratio, -1. / (order + 1)), 0.1), most_growth);
    *next = growth >= 1 && growth < LEAST_GROWTH ? step : step * growth;
    *is_good = ratio <= 1;
    return BRIO_SUCCESS;
}
