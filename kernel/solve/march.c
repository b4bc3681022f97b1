/* Time stepping: with a fixed step or one that follows the error, and a smaller one after a failure. */
#include "solve/run.h"

#include <float.h>

static const double SNAP = 1e-9;  /* of a step: times that near are the same */
static const double SAFETY = 0.9; /* on the step that would just meet the tolerance */

/* By default the run gives up below these fractions of [time] step. */
static const double LEAST_FIXED_STEP = 1e-3;
static const double LEAST_VARIED_STEP = 1e-10;

typedef struct {
    BrioRun *run;
    const BrioOptions *options;
    double nominal;
    double end;
    double tolerance; /* 0 if steps are not chosen by their error */
    double least;
    double most;
    double first_time; /* of this process's share, with the seconds then, for the time that is left */
    double first_seconds;
} March;

/* Starts from the parabola through the last three states, once those have all been solved for. */
static void predict(BrioSystem *system, int steps_taken)
{
    BrioStore *store = &system->store;
    const double *h = system->model->clock->now.steps;
    const int known = MIN(steps_taken, store->level_count - 3);
    const int count = MIN(known, 3);
    const double ages[3] = {h[0], h[0] + h[1], h[0] + h[1] + h[2]};
    double weights[3] = {1, 1, 1};
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++)
            weights[i] *= i == j ? 1 : ages[j] / (ages[j] - ages[i]);
    for (int equation = 0; count > 1 && equation < store->free_count; equation++) {
        const int value = store->free_values[equation];
        store->levels[0][value] = 0;
        for (int i = 0; i < count; i++)
            store->levels[0][value] += weights[i] * store->levels[i + 1][value];
    }
}

/* Solves for the new time, and adapts the mesh to it. In the first step each new mesh starts again
 * from the initial formulas. */
static bool take_step(const March *march, double step, double time, bool predicts, GError **error)
{
    BrioRun *run = march->run;
    const bool is_first = run->progress.steps_taken == 0;
    const int adaptations = is_first ? run->adapter->first_steps : run->adapter->steps;
    bool changed = true;
    for (int level = 0; changed; level++) {
        if (is_first && !brio_system_start(run->system, step, error))
            return false;
        if (is_first || level == 0)
            brio_system_advance(run->system, step, time);
        if (predicts && level == 0)
            predict(run->system, (int)run->progress.steps_taken);
        if (!brio_run_solve(run, NULL, error))
            return false;
        changed = false;
        if (level < adaptations && !brio_adapt(run->adapter, &run->system, &changed, error))
            return false;
    }
    return true;
}

/* The largest error of the step in a field that has a time derivative, relative to that field. A field
 * that starts from rest is measured by how far it would go in the nominal step. Stores the lowest order. */
static double step_error(const March *march, int *order)
{
    const BrioSystem *system = march->run->system;
    const BrioStore *store = &system->store;
    double worst = 0;
    for (guint i = 0; i < system->model->fields->len; i++) {
        const BrioField *field = system->model->fields->pdata[i];
        const BrioSlice *slice = &system->slices[i];
        if (field->time_order == 0 || field->kind > BRIO_FIELD_UNKNOWN)
            continue;
        double size = brio_gauge_field_size(march->run->newton->gauge, field);
        double largest = 0;
        for (int value = slice->first; value < slice->first + slice->count; value++) {
            const double rate =
                brio_system_combine(system, &field->stepper->weights[BRIO_FIRST_DERIVATIVE], value);
            size = MAX(size, MAX(fabs(store->levels[0][value]), fabs(rate) * march->nominal));
            if (store->links[value] >= 0)
                largest =
                    MAX(largest,
                        fabs(brio_system_combine(system, &field->stepper->weights[BRIO_STEP_ERROR], value)));
        }
        if (largest > worst * size) {
            worst = largest / size;
            *order = ((const brio_time_stepper *)field->stepper->instance->functions)->order;
        }
    }
    return worst;
}

/* How near two times must be to count as the same: never nearer than rounding, however late they are. */
static double slack(const March *march, double step)
{
    const BrioClock *clock = march->run->model->clock;
    return MAX(SNAP * step, 4 * DBL_EPSILON * MAX(fabs(clock->start), fabs(clock->now.time)));
}

/* Shortens the step to land on the end, and with a fixed step on each multiple of that. Returns the new time.
 */
static double fit_step(const March *march, double *step)
{
    const BrioClock *clock = march->run->model->clock;
    const double now = clock->now.time;
    double stop = march->end;
    if (march->tolerance == 0 && !brio_options_function(march->options, "next-step")) {
        const double taken = floor((now - clock->start + slack(march, march->nominal)) / march->nominal);
        const double multiple = clock->start + (taken + 1) * march->nominal;
        stop = multiple < march->end - slack(march, march->nominal) ? multiple : march->end;
    } else if (march->tolerance > 0 && now + *step < stop - slack(march, *step) && now + 2 * *step > stop) {
        *step = (stop - now) / 2; /* rather than leave a sliver */
    }
    if (now + *step > stop + slack(march, *step))
        *step = stop - now;
    return now + *step < stop - slack(march, *step) ? now + *step : stop;
}

/* Chooses the step after one that has been solved, and returns whether that one is good enough. */
static bool judge(const March *march, double step, double *next)
{
    BrioFunction *rule = (BrioFunction *)brio_options_function(march->options, "next-step");
    brio_tracked wanted[BRIO_MAX_COMPONENTS] = {{march->nominal, NULL}};
    if (rule)
        rule->evaluate(rule, &march->run->system->tape, NULL, wanted);
    *next = rule ? wanted->value : MIN(2 * step, march->nominal);
    if (march->tolerance == 0)
        return true;

    int order = 1;
    const double ratio = step_error(march, &order) / march->tolerance;
    const double most_growth = order <= 2 ? 2 : 1.25; /* beyond which multistep formulas are unstable */
    const double growth = CLAMP(SAFETY * pow(ratio, -1. / (order + 1)), 0.1, most_growth);
    *next = step * (growth >= 1 && growth < 1.2 ? 1 : growth); /* an equal step keeps its Jacobian */
    return ratio <= 1;
}

static void report_progress(const March *march)
{
    const BrioRun *run = march->run;
    BrioReport *report = &run->model->host.workplace->report;
    const BrioMoment *now = &run->model->clock->now;
    const double pace =
        (brio_report_elapsed(report) - march->first_seconds) / (now->time - march->first_time);
    const double left = pace * (march->end - now->time);
    brio_report_passing(report, "t = %.6g of %g, step %.3g, %d unknowns; %.0f:%02.0f:%02.0f left", now->time,
                        march->end, now->steps[0], run->system->store.free_count, floor(left / 3600),
                        floor(fmod(left / 60, 60)), floor(fmod(left, 60)));
}

/* Takes one step, as often as it must to get it accepted. */
static bool advance(const March *march, GError **error)
{
    BrioRun *run = march->run;
    double step = MIN(run->progress.next_step, march->most);
    for (bool predicts = true;;) {
        if (!(step > 0))
            return brio_refuse(error, brio_options_place(march->options, "next-step"),
                               "next-step is %g, but must be above 0.", step);
        const double time = fit_step(march, &step);
        const bool has_guessed = predicts && run->progress.steps_taken > 0;
        g_autoptr(GError) failure = NULL;
        double next = step / 2;
        if (take_step(march, step, time, predicts, &failure) && judge(march, step, &next)) {
            run->progress.next_step = next;
            return true;
        }
        if (!failure && next < march->least)
            return brio_give_up(
                error,
                "at t = %g the error is above the tolerance even with a step of %g. Raise \"tolerance\", "
                "or lower \"min-step\".",
                time, step);
        if (failure && (failure->code != BRIO_ERROR_SOLVE || (!has_guessed && next < march->least))) {
            g_propagate_error(error, g_error_copy(failure));
            if (failure->code == BRIO_ERROR_SOLVE)
                g_prefix_error(error, "Newton failed at t = %g: ", time);
            return false;
        }
        if (failure && !has_guessed)
            brio_report_line(&run->model->host.workplace->report,
                             "the step to t = %g failed; trying a step of %g", time, next);
        predicts = !failure && predicts;
        step = failure && has_guessed ? step : next; /* first the same step again, without guesses */
        if (!brio_run_retreat(run, error))
            return false;
    }
}

bool brio_run_march(BrioRun *run, GError **error)
{
    const BrioClock *clock = run->model->clock;
    BrioReport *report = &run->model->host.workplace->report;
    March march = {run,
                   clock->options,
                   brio_options_number(clock->options, "step"),
                   brio_options_number(clock->options, "end"),
                   brio_options_number(clock->options, "tolerance"),
                   0,
                   INFINITY,
                   clock->now.time,
                   brio_report_elapsed(report)};
    march.least = march.nominal * (march.tolerance > 0 ? LEAST_VARIED_STEP : LEAST_FIXED_STEP);
    brio_options_numbers(clock->options, "min-step", 1, &march.least);
    brio_options_numbers(clock->options, "max-step", 1, &march.most);

    run->progress.is_finished = false;
    if (!run->accepted && !brio_run_accept(run, error))
        return false;
    while (clock->now.time < march.end - slack(&march, clock->now.steps[0])) {
        if (!advance(&march, error))
            return false;
        run->progress.steps_taken++;
        report_progress(&march);
        if (!brio_run_accept(run, error))
            return false;
    }
    brio_report_line(report, "reached t = %g in %.0f steps, with %d cells and %d unknowns", clock->now.time,
                     run->progress.steps_taken, brio_system_cell_count(run->system),
                     run->system->store.free_count);
    return true;
}
