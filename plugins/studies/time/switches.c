/* Finding a jump in time that a parameter moves, as T does in `t < T`. The steps do not feel so small a move,
 * so the gradient of the march lacks what the differential equation's has. */
#include "differences.h"
#include "sweep.h"

#include <math.h>

/* F jumps if it changes more between two neighbouring times than over this fraction of a step beside them. */
static const double NEARBY = 1e-6;
enum { MOST_SWITCHES = 16 };

static brio_result find_change(brio_discrete *problem, double from, double to, double *square)
{
    g_auto(Scratch) before = scratch_new(problem, BRIO_UNKNOWNS);
    g_auto(Scratch) after = scratch_new(problem, BRIO_UNKNOWNS);
    BRIO_TRY(problem->set_time(problem, from));
    BRIO_TRY(problem->residual(problem, before.vector));
    BRIO_TRY(problem->set_time(problem, to));
    BRIO_TRY(problem->residual(problem, after.vector));
    problem->axpby(problem, -1, before.vector, 1, after.vector);
    *square = problem->dot(problem, after.vector, after.vector);
    return BRIO_SUCCESS;
}

static bool jumps_after(const March *march, double time)
{
    const double next = nextafter(time, INFINITY);
    const double span = NEARBY * march->nominal_step;
    double before = 0;
    double across = 0;
    double after = 0;
    return find_change(march->problem, time - span, time, &before) == BRIO_SUCCESS &&
           find_change(march->problem, time, next, &across) == BRIO_SUCCESS &&
           find_change(march->problem, next, next + span, &after) == BRIO_SUCCESS && across > before + after;
}

static double switch_after(const March *march, double from)
{
    return march->problem->next_switch(march->problem, from, march->end, march->nominal_step);
}

static bool moves(const March *march, const MarchGradient *gradient, double from, double time)
{
    G_GNUC_UNUSED g_auto(Excursion) excursion = excursion_begin(march->problem);
    return nudge_parameters(march->problem, gradient->name_count, gradient->names, 1, NULL) == BRIO_SUCCESS &&
           switch_after(march, from) != time;
}

void warn_of_moving_jumps(const March *march, const MarchGradient *gradient)
{
    brio_discrete *problem = march->problem;
    G_GNUC_UNUSED g_auto(Excursion) excursion = excursion_begin(problem);
    (void)problem->store_rates(problem); /* or a kink in a pinned value would be a jump in its rate */
    double from = march->begin;
    for (int i = 0; i < MOST_SWITCHES; i++) {
        const double time = switch_after(march, from);
        if (!isfinite(time))
            return;
        if (moves(march, gradient, from, time) && jumps_after(march, time))
            brio_warn(march->context, NULL,
                      "a formula jumps at t = %g, and a parameter moves that time. The gradient is for fixed "
                      "steps, and leaves that out. Smooth the jump over a few steps, as with tanh.",
                      time);
        from = time + NEARBY * march->nominal_step;
    }
}
