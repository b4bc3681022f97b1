/* Following a branch of orbits by its length, with the secant as the predictor. It goes round folds. */
#include "orbit.h"

#include <math.h>

enum { EASY_ITERATIONS = 3, HARD_ITERATIONS = 6, MOST_HALVINGS = 10 };
/* A step changes the orbit by at most this share of its oscillation; by the second if that shrinks. */
static const double MOST_RISE = 1;
static const double MOST_FALL = 0.5;
/* The correction may lengthen the parameter's step by this factor. */
static const double MOST_OVERSTEP = 1.5;
/* The branch has ended if the amplitude falls to this share of its largest. */
static const double LEAST_AMPLITUDE = 2e-3;

Scratch branch_kept_rates(brio_discrete *problem)
{
    return (Scratch){problem, problem->keep(problem, "orbit-rates")};
}

brio_result branch_accept(Branch *branch, bool is_last)
{
    Collocation *system = &branch->system;
    brio_discrete *problem = system->problem;
    g_auto(Scratch) rates = branch_kept_rates(problem);
    g_autofree char *name = g_strconcat(branch->orbit->prefix, "period", NULL);
    BRIO_TRY(collocation_go_to(system, branch->present, 1));
    memcpy(scratch_entries(&rates), cycle_end(branch->present) + system->width,
           system->width * sizeof(double));
    if (system->has_clock) {
        BRIO_TRY(problem->store_rates(problem));
        BRIO_TRY(problem->set_time(problem, collocation_time(system, branch->present, 1)));
    }
    branch->period = branch->present->period;
    branch->is_finished = is_last;
    BRIO_TRY(problem->add_result(problem, name, branch->period));
    return problem->accept(problem, is_last);
}

/* The present cycle less the previous. */
static Cycle *find_secant(const Branch *branch)
{
    Cycle *secant = cycle_copy(branch->present);
    cycle_add(secant, -1, branch->previous, 1);
    return secant;
}

static double length_of(const Branch *branch, const Cycle *change)
{
    return sqrt(collocation_inner(&branch->system, change, change) +
                collocation_parameter_weight(&branch->system, branch->present) * pow(change->parameter, 2));
}

/* The next step, as a multiple of the secant. */
static double choose_stride(const Branch *branch, const Cycle *secant)
{
    const Collocation *system = &branch->system;
    const double stride = fmin(branch->growth, branch->step / fabs(secant->parameter));
    if (system->is_forced)
        return stride;
    const double swing = collocation_swing(system, branch->present);
    const double most = swing < collocation_swing(system, branch->previous) ? MOST_FALL : MOST_RISE;
    return fmin(stride, most * swing / collocation_swing(system, secant));
}

static void move_on(Branch *branch, Cycle *next, int iterations)
{
    cycle_replace(&branch->previous, branch->present);
    branch->present = next;
    branch->growth = iterations <= EASY_ITERATIONS ? 2 : iterations < HARD_ITERATIONS ? 1 : 0.5;
}

/* With no secant yet, it steps the parameter: as before a restart, or else towards `to`. */
static brio_result try_first_step(Branch *branch, double share)
{
    const double left = branch->orbit->to - branch->present->parameter;
    const double change = branch->last_change != 0 ? branch->last_change : copysign(branch->step, left);
    g_autoptr(Cycle) next = cycle_copy(branch->present);
    int iterations = 0;
    next->parameter += share * change / 4;
    BRIO_TRY(collocation_resolve(&branch->system, &next, NULL, branch->tolerance, &iterations));
    move_on(branch, g_steal_pointer(&next), iterations);
    return BRIO_SUCCESS;
}

/* An orbit that is further from its prediction than the step is long may be on another branch. */
static brio_result try_step(Branch *branch, double share)
{
    g_autoptr(Cycle) secant = find_secant(branch);
    g_autoptr(Cycle) next = cycle_copy(branch->present);
    const double stride = share * choose_stride(branch, secant);
    int iterations = 0;
    cycle_add(next, stride, secant, 1);
    g_autoptr(Cycle) miss = cycle_copy(next);
    BRIO_TRY(collocation_resolve(&branch->system, &next, secant, branch->tolerance, &iterations));
    cycle_add(miss, -1, next, 1);
    if (length_of(branch, miss) > fmax(stride, 0.1) * length_of(branch, secant) ||
        fabs(next->parameter - branch->present->parameter) > MOST_OVERSTEP * branch->step)
        return brio_solve_failed(branch->system.problem, "the branch turns too sharply.");
    move_on(branch, g_steal_pointer(&next), iterations);
    return BRIO_SUCCESS;
}

static bool has_passed(const Branch *branch)
{
    const double to = branch->orbit->to;
    return branch->previous && (branch->previous->parameter < to) != (branch->present->parameter < to);
}

/* Finds the orbit at `to`, which lies between the last two. Beside a Hopf point the parameter is linear in
 * the amplitude's square, so that is what is interpolated. */
static brio_result land(Branch *branch)
{
    Collocation *system = &branch->system;
    g_autoptr(Cycle) secant = find_secant(branch);
    g_autoptr(Cycle) last = cycle_copy(branch->present);
    const double from = collocation_swing(system, branch->previous);
    const double to = collocation_swing(system, branch->present);
    double back = (last->parameter - branch->orbit->to) / secant->parameter;
    if (!system->is_forced)
        back *= (from + to) / (to + sqrt(back * from * from + (1 - back) * to * to));
    cycle_add(last, -back, secant, 1);
    last->parameter = branch->orbit->to;
    BRIO_TRY(collocation_resolve(system, &last, NULL, branch->tolerance, &(int){0}));
    cycle_replace(&branch->present, g_steal_pointer(&last));
    return BRIO_SUCCESS;
}

/* A step that passes `to` ends there. After a failure the branch is as it was. */
static brio_result take_step(Branch *branch, double share)
{
    Collocation *system = &branch->system;
    g_autoptr(Cycle) previous = branch->previous ? cycle_copy(branch->previous) : NULL;
    g_autoptr(Cycle) present = cycle_copy(branch->present);
    g_autofree double *sizes = g_memdup2(system->sizes, system->order * sizeof(double));
    g_autofree double *scales = g_memdup2(system->scales, system->width * sizeof(double));
    const double growth = branch->growth;
    brio_result result = previous ? try_step(branch, share) : try_first_step(branch, share);
    if (result == BRIO_SUCCESS && has_passed(branch))
        result = land(branch);
    if (result == BRIO_SUCCESS)
        return result;
    cycle_replace(&branch->previous, g_steal_pointer(&previous));
    cycle_replace(&branch->present, g_steal_pointer(&present));
    memcpy(system->sizes, sizes, system->order * sizeof(double));
    memcpy(system->scales, scales, system->width * sizeof(double));
    branch->growth = growth;
    return result;
}

static brio_result check_progress(Branch *branch)
{
    const Collocation *system = &branch->system;
    const double amplitude = collocation_amplitude(system, branch->present);
    branch->largest_amplitude = fmax(branch->largest_amplitude, amplitude);
    if (!system->is_forced && amplitude < LEAST_AMPLITUDE * branch->largest_amplitude)
        return brio_solve_failed(system->problem,
                                 "the branch ends there, on a Hopf point. Choose a nearer \"to\".");
    if (branch->steps_taken < branch->orbit->most_steps)
        return BRIO_SUCCESS;
    if (branch->last_change * (branch->orbit->to - branch->present->parameter) <= 0)
        return brio_solve_failed(
            system->problem,
            "after %.0f steps the branch leads away from %g. Choose a \"to\" on the side "
            "where the orbits are, or raise \"max-steps\".",
            branch->steps_taken, branch->orbit->to);
    return brio_solve_failed(system->problem,
                             "it has not reached %g in %.0f steps. Raise \"step\" or \"max-steps\".",
                             branch->orbit->to, branch->steps_taken);
}

brio_result branch_follow(Branch *branch)
{
    branch->growth = 1;
    if (has_passed(branch))
        BRIO_TRY(land(branch));
    while (branch->present->parameter != branch->orbit->to) {
        if (branch->previous) {
            branch->last_change = branch->present->parameter - branch->previous->parameter;
            BRIO_TRY(branch_accept(branch, false));
        }
        BRIO_TRY(check_progress(branch));
        brio_show_progress(branch->system.problem, "orbit %.0f: %s = %.8g, period %.8g",
                           branch->steps_taken + 1, branch->system.parameter, branch->present->parameter,
                           branch->present->period);
        brio_result result = BRIO_SOLVE_FAILED;
        for (int k = 0; k <= MOST_HALVINGS && result == BRIO_SOLVE_FAILED; k++) {
            if (k == MOST_HALVINGS / 2 && branch->tolerance / 100 > TIGHT_TOLERANCE)
                branch->tolerance /= 100;
            result = take_step(branch, ldexp(1, -k));
        }
        BRIO_TRY(result);
        branch->steps_taken++;
    }
    return BRIO_SUCCESS;
}
