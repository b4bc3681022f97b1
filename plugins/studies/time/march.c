/* Taking time steps, and taking them again when they fail. */
#include "march.h"

#include "progress.h"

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

static brio_result solve_on_mesh(const March *march, double from, double step, double time, bool predicts)
{
    tape_forget_trials(march->tape);
    if (march_has_stages(march))
        return march_runge_kutta(march, from, step, time, predicts);
    if (predicts)
        predict(march);
    BRIO_TRY(march->problem->newton(march->problem, NULL));
    tape_add_solve(march->tape, 0, NULL);
    return BRIO_SUCCESS;
}

/* Solves for the new time, and adapts the mesh to it. In the first step each new mesh starts again
 * from the initial formulas. */
brio_result march_solve_step(const March *march, double step, double time, bool predicts)
{
    brio_discrete *problem = march->problem;
    const bool is_first = march->steps_taken == 0;
    const double from = is_first ? march->begin : problem->overview(problem)->time;
    const int first_adaptations = march->is_adapted != 0 ? 0 : march->first_adaptations;
    tape_try_step(march->tape, step, time, march->rough_steps > 0);
    for (int level = 0;; level++) {
        if (is_first)
            BRIO_TRY(problem->start(problem, step));
        if (is_first || level == 0)
            BRIO_TRY(problem->begin_step(problem, step, time));
        BRIO_TRY(solve_on_mesh(march, from, step, time, predicts && level == 0));
        bool changed = false;
        if (level < (is_first ? first_adaptations : march->adaptations))
            BRIO_TRY(tape_adapt(is_first ? NULL : march->tape, problem, &changed));
        if (!changed)
            return march_has_stages(march) ? problem->store_rates(problem) : BRIO_SUCCESS;
    }
}

static brio_result accept(March *march, bool is_last)
{
    brio_discrete *problem = march->problem;
    if (!march->is_repeat)
        return problem->accept(problem, is_last);
    problem->free_snapshot(problem, march->accepted);
    march->accepted = problem->save(problem);
    march->had_range = march->has_range;
    return problem->go_on(problem);
}

static brio_result reject(March *march)
{
    if (!march->is_repeat)
        return march->problem->reject(march->problem);
    march->problem->restore(march->problem, march->accepted);
    march->has_range = march->had_range;
    return BRIO_SUCCESS;
}

/* Accepts the initial state, on the mesh that a trial of the first step gives. */
brio_result march_begin(March *march)
{
    brio_discrete *problem = march->problem;
    const brio_overview first = *problem->overview(problem);
    march->rough_steps = first.has_history && !first.tableau ? 0 : first.past_count;
    if (march->first_adaptations > 0 && march->is_adapted == 0 && march->end > march->begin) {
        double step = fmin(march->nominal_step, march->most_step);
        bool switches = false;
        const double time = march_fit_step(march, &step, &switches);
        const brio_result result = march_solve_step(march, step, time, false);
        if (result != BRIO_SUCCESS && result != BRIO_SOLVE_FAILED)
            return result;
        march->is_adapted = result == BRIO_SUCCESS;
        BRIO_TRY(problem->start(problem, step));
    } else if (first.starts_steady) {
        BRIO_TRY(problem->start(problem, march->nominal_step));
    }
    return accept(march, false);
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
        const brio_result result = march_solve_step(march, step, time, predicts);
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
        BRIO_TRY(reject(march));
    }
}

/* `first` is how things stood when this process took up the march. */
static void show_progress(const March *march, const brio_overview *first)
{
    const brio_overview *now = march->problem->overview(march->problem);
    const double length = march->end - march->begin;
    char text[128];
    (void)snprintf(text, sizeof text, "t = %.6g of %g, step %.3g, %lld unknowns", now->time, march->end,
                   now->steps[0], (long long)now->unknown_count);
    show_share(march->problem, (Outset){(first->time - march->begin) / length, first->seconds},
               (now->time - march->begin) / length, text);
}

static brio_result find_end(const March *march, bool *has_ended)
{
    double truth = 0;
    if (march->stop && march->steps_taken > 0)
        BRIO_TRY(march->problem->value(march->problem, march->stop, &truth));
    const brio_overview now = *march->problem->overview(march->problem);
    *has_ended = fabs(truth) > 0 || !(now.time < march->end - march_slack(march, now.steps[0]));
    return BRIO_SUCCESS;
}

/* Halves every step so many times. With a tolerance, a step goes as its root of order p + 1. */
static void refine(March *march, int halvings)
{
    march->refinement = halvings;
    march->nominal_step = ldexp(march->nominal_step, -halvings);
    march->least_step = ldexp(march->least_step, -halvings);
    march->most_step = ldexp(march->most_step, -halvings);
    march->tolerance = ldexp(march->tolerance, -halvings * (march_order(march) + 1));
}

void march_prepare(March *march, brio_discrete *problem)
{
    if (march->problem)
        return;
    march->problem = problem;
    const brio_overview first = *problem->overview(problem);
    refine(march, first.refinement);
    march->adaptations = first.adaptations;
    march->first_adaptations = first.first_adaptations;
    march->error = problem->new_vector(problem, BRIO_ALL_DOFS);
    march->lowest = problem->keep(problem, "lowest");
    march->highest = problem->keep(problem, "highest");
}

void march_rewind(March *march)
{
    march->steps_taken = march->rough_steps = march->is_adapted = march->has_range = 0;
    march->next_step = march->nominal_step;
    if (march->tape)
        tape_rewind(march->tape);
}

brio_result march_to_end(March *march)
{
    const brio_overview first = *march->problem->overview(march->problem);
    bool has_ended = false;
    BRIO_TRY(find_end(march, &has_ended));
    while (!has_ended) {
        BRIO_TRY(advance(march));
        tape_keep_step(march->tape, (guint)march->steps_taken);
        march->steps_taken++;
        show_progress(march, &first);
        BRIO_TRY(find_end(march, &has_ended));
        BRIO_TRY(accept(march, has_ended));
    }
    tape_finish(march->tape);
    return BRIO_SUCCESS;
}

/* The tape is of no use without the steps before the checkpoint. */
static brio_result take_up(March *march)
{
    const brio_overview first = *march->problem->overview(march->problem);
    if (first.time > march->end + march_slack(march, first.steps[0])) {
        brio_fail(march->context, "end",
                  "end is %.12g, but the checkpoint is at t = %.12g. Give a later end, or run without it.",
                  march->end, first.time);
        return BRIO_BAD_INPUT;
    }
    Tape *tape = g_steal_pointer(&march->tape);
    const brio_result result = march_to_end(march);
    march->tape = tape;
    return result;
}

brio_result march_run(void *self, brio_discrete *problem)
{
    March *march = self;
    const brio_tableau *tableau = problem->overview(problem)->tableau;
    if (tableau && !march_is_sound(tableau)) {
        brio_fail(march->context, NULL, "the stepper's tableau is not valid. \"brio verify\" says why.");
        return BRIO_BAD_INPUT;
    }
    march_prepare(march, problem);
    march_rewind(march);
    problem->variable(problem, "rough-steps", &march->rough_steps);
    problem->variable(problem, "is-adapted", &march->is_adapted);
    problem->variable(problem, "has-range", &march->has_range);
    problem->variable(problem, "next-step", &march->next_step);
    if (problem->variable(problem, "steps-taken", &march->steps_taken)) {
        BRIO_TRY(take_up(march));
    } else {
        BRIO_TRY(march_begin(march));
        BRIO_TRY(march_to_end(march));
    }
    const brio_overview *last = problem->overview(problem);
    brio_announce(problem, "reached t = %g in %.0f steps, with %lld cells and %lld unknowns", last->time,
                  march->steps_taken, (long long)last->cell_count, (long long)last->unknown_count);
    return BRIO_SUCCESS;
}
