/* Taking time steps, and taking them again when they fail. */
#include "march.h"

#include <math.h>

/* Starts Newton's method from the polynomial through the last states that were solved for, up to three.
 * With a_i their ages, Lagrange's weights at age 0 are w_i = the product over j != i of a_j / (a_j - a_i). */
static void predict(const March *march)
{
    brio_discrete *problem = march->problem;
    const brio_overview *now = problem->overview(problem);
    const int count = (int)fmin(fmin(march->steps_taken, now->past_count), 3);
    if (count < 2)
        return;
    double ages[3] = {now->steps[0]};
    for (int i = 1; i < count; i++)
        ages[i] = ages[i - 1] + now->steps[i];

    brio_vector *past = problem->new_vector(problem, BRIO_UNKNOWNS);
    brio_vector *guess = problem->new_vector(problem, BRIO_UNKNOWNS);
    for (int i = 0; i < count; i++) {
        double weight = 1;
        for (int j = 0; j < count; j++)
            weight *= i == j ? 1 : ages[j] / (ages[j] - ages[i]);
        problem->get(problem, i + 1, past);
        problem->axpby(problem, weight, past, 1, guess);
    }
    problem->set(problem, guess);
    problem->free_vector(problem, guess);
    problem->free_vector(problem, past);
}

/* Solves for the new time, and adapts the mesh to it. In the first step each new mesh starts again
 * from the initial formulas. */
static brio_result solve_step(const March *march, double step, double time, bool predicts)
{
    brio_discrete *problem = march->problem;
    const bool is_first = march->steps_taken == 0;
    const brio_overview before = *problem->overview(problem);
    const int first_adaptations = march->is_adapted != 0 ? 0 : before.first_adaptations;
    for (int level = 0;; level++) {
        if (is_first)
            BRIO_TRY(problem->start(problem, step));
        if (is_first || level == 0)
            BRIO_TRY(problem->begin_step(problem, step, time));
        if (predicts && level == 0)
            predict(march);
        if (march->rough_steps > 0)
            BRIO_TRY(march_runge_kutta(march, before.time, step, time));
        else
            BRIO_TRY(problem->newton(problem, NULL));
        bool changed = false;
        if (level < (is_first ? first_adaptations : before.adaptations))
            BRIO_TRY(problem->adapt(problem, &changed));
        if (!changed)
            return march->rough_steps > 0 ? problem->store_rates(problem) : BRIO_SUCCESS;
    }
}

/* Accepts the initial state, on the mesh that a trial of the first step gives. */
static brio_result begin(March *march)
{
    brio_discrete *problem = march->problem;
    const brio_overview first = *problem->overview(problem);
    march->rough_steps = first.has_history ? 0 : first.past_count;
    if (first.first_adaptations > 0 && march->end > march->begin) {
        double step = fmin(march->nominal_step, march->most_step);
        bool switches = false;
        const double time = march_fit_step(march, &step, &switches);
        const brio_result result = solve_step(march, step, time, false);
        if (result != BRIO_SUCCESS && result != BRIO_SOLVE_FAILED)
            return result;
        march->is_adapted = result == BRIO_SUCCESS;
        BRIO_TRY(problem->start(problem, step));
    }
    return problem->accept(problem, false);
}

/* After Newton's method has failed: halves the step, or gives up. */
static brio_result shorten(const March *march, double time, double *step)
{
    brio_discrete *problem = march->problem;
    *step /= 2;
    if (*step < march_least_step(march))
        return brio_solve_failed(problem, "Newton failed at t = %g: %s", time, problem->message(problem));
    brio_announce(problem, "the step to t = %g failed; trying a step of %g", time, *step);
    return BRIO_SUCCESS;
}

/* Takes one step, as often as it must. After a failure it first tries the same step with no prediction. */
static brio_result advance(March *march)
{
    brio_discrete *problem = march->problem;
    double step = fmin(march->next_step, march->most_step);
    if (!(march->next_step > 0)) {
        brio_fail(march->context, "next-step", "next-step is %g, but must be above 0.", march->next_step);
        return BRIO_BAD_INPUT;
    }
    if (!(step > march_slack(march, 0)))
        return brio_solve_failed(problem, "a step of %g is too small to change t = %.17g. Take larger steps.",
                                 step, problem->overview(problem)->time);
    bool predicts = march->steps_taken > 0 && march->rough_steps == 0;
    while (true) {
        bool switches = false;
        const double time = march_fit_step(march, &step, &switches);
        const brio_result result = solve_step(march, step, time, predicts);
        if (result == BRIO_SOLVE_FAILED) {
            if (!predicts)
                BRIO_TRY(shorten(march, time, &step));
            predicts = false;
        } else {
            bool is_good = false;
            BRIO_TRY(result);
            BRIO_TRY(march_judge(march, step, &is_good));
            if (is_good) {
                march->rough_steps =
                    switches ? problem->overview(problem)->past_count : fmax(march->rough_steps - 1, 0);
                return BRIO_SUCCESS;
            }
            if (march->next_step < march_least_step(march))
                return brio_solve_failed(problem,
                                         "at t = %g the error is above the tolerance even with a step of %g. "
                                         "Raise \"tolerance\", or lower \"min-step\".",
                                         time, step);
            step = march->next_step;
        }
        BRIO_TRY(problem->reject(problem));
    }
}

/* `first` is how things stood when this process took up the march. */
static void show_progress(const March *march, const brio_overview *first)
{
    const brio_overview *now = march->problem->overview(march->problem);
    const double left =
        (now->seconds - first->seconds) / (now->time - first->time) * (march->end - now->time);
    brio_show_progress(march->problem, "t = %.6g of %g, step %.3g, %lld unknowns; %.0f:%02.0f:%02.0f left",
                       now->time, march->end, now->steps[0], (long long)now->unknown_count,
                       floor(left / 3600), floor(fmod(left / 60, 60)), floor(fmod(left, 60)));
}

static bool has_ended(const March *march)
{
    const brio_overview now = *march->problem->overview(march->problem);
    return !(now.time < march->end - march_slack(march, now.steps[0]));
}

/* Halves every step so many times. With a tolerance, a step goes as its root of order p + 1. */
static void refine(March *march, int times)
{
    const int halvings = times - march->refinement;
    march->refinement = times;
    march->nominal_step = ldexp(march->nominal_step, -halvings);
    march->least_step = ldexp(march->least_step, -halvings);
    march->most_step = ldexp(march->most_step, -halvings);
    march->tolerance = ldexp(march->tolerance, -halvings * (march_order(march) + 1));
}

brio_result march_run(void *self, brio_discrete *problem)
{
    March *march = self;
    march->problem = problem;
    refine(march, problem->overview(problem)->refinement);
    march->steps_taken = march->rough_steps = march->is_adapted = march->has_range = 0;
    march->error = problem->new_vector(problem, BRIO_ALL_DOFS);
    march->lowest = problem->keep(problem, "lowest");
    march->highest = problem->keep(problem, "highest");
    problem->variable(problem, "rough-steps", &march->rough_steps);
    problem->variable(problem, "is-adapted", &march->is_adapted);
    problem->variable(problem, "has-range", &march->has_range);
    march->next_step = march->nominal_step;
    problem->variable(problem, "next-step", &march->next_step);
    if (!problem->variable(problem, "steps-taken", &march->steps_taken))
        BRIO_TRY(begin(march));

    const brio_overview first = *problem->overview(problem);
    if (first.time > march->end + march_slack(march, first.steps[0])) {
        brio_fail(march->context, "end",
                  "end is %.12g, but the checkpoint is at t = %.12g. Give a later end, or run without it.",
                  march->end, first.time);
        return BRIO_BAD_INPUT;
    }
    while (!has_ended(march)) {
        BRIO_TRY(advance(march));
        march->steps_taken++;
        show_progress(march, &first);
        BRIO_TRY(problem->accept(problem, has_ended(march)));
    }
    const brio_overview *last = problem->overview(problem);
    brio_announce(problem, "reached t = %g in %.0f steps, with %lld cells and %lld unknowns", last->time,
                  march->steps_taken, (long long)last->cell_count, (long long)last->unknown_count);
    return BRIO_SUCCESS;
}
