/* Following a path of solutions: by the parameter, by a control, or by pseudo-arc-length.
 *
 * The arc length is ds^2 = d(parameter)^2 + weight x the mean of du^2, with the weight chosen so
 * that both count equally at the start. The tangent du/ds is kept where a march keeps its rates, so
 * that it is adapted, restored and checkpointed with the values. */
#include "solve/continuation.h"

#include "system/probe.h"

#include <string.h>

enum { EASY_ITERATIONS = 4, FOLD_ITERATIONS = 20 };
static const double FOLD_SLOPE = 1e-7;   /* d parameter / ds below this is a fold */
static const double SHARPEST_TURN = 0.8; /* the least cosine between one tangent and the next */

typedef struct {
    BrioRun *run;
    const BrioContinuation *plan;
    BrioProgress now; /* which becomes the run's when a step is accepted */
    double *anchor;   /* the predicted unknowns and parameter, through which the arc's plane goes */
} Path;

static double *tangent_of(const BrioSystem *system)
{
    return system->store.levels[system->store.level_count - 2];
}

static double distance_along_arc(const BrioBorder *border, BrioSystem *system, double *gradient)
{
    const Path *path = border->data;
    const BrioStore *store = &system->store;
    double distance = path->now.slope * (border->parameter->value - path->anchor[store->free_count]);
    for (int i = 0; i < store->free_count; i++) {
        const double slope = path->now.weight / store->free_count * tangent_of(system)[store->free_values[i]];
        distance += slope * (store->levels[0][store->free_values[i]] - path->anchor[i]);
        if (gradient)
            gradient[i] = slope;
    }
    return distance;
}

static double miss_of_control(const BrioBorder *border, BrioSystem *system, double *gradient)
{
    const Path *path = border->data;
    system->mode = BRIO_LIVE;
    const brio_tracked control = brio_probe_once(system, path->plan->control, NULL);
    system->mode = BRIO_FROZEN;
    const BrioSpread spread = brio_gradient_spread(control.gradient);
    if (gradient)
        memset(gradient, 0, system->store.free_count * sizeof(double));
    for (int i = 0; gradient && i < spread.count; i++)
        gradient[spread.slopes[i].index] = spread.slopes[i].weight;
    return control.value - path->now.target;
}

static BrioBorder border_for(Path *path, BrioContinuationMethod method)
{
    const BrioStore *store = &path->run->system->store;
    path->anchor = g_renew(double, path->anchor, store->free_count + 1);
    brio_store_copy_free(store, path->anchor);
    path->anchor[store->free_count] = path->plan->parameter->value;
    const double size = path->plan->method == BRIO_BY_CONTROL
                            ? MAX(fabs(path->plan->parameter->value), path->now.weight)
                            : fabs(path->plan->step);
    return (BrioBorder){path->plan->parameter, size > 0 ? size : 1,
                        method == BRIO_BY_CONTROL ? miss_of_control : distance_along_arc, path};
}

/* Solves on the present mesh, and on each that adaptation gives. */
static bool correct(Path *path, BrioContinuationMethod method, int adaptations, GError **error)
{
    BrioRun *run = path->run;
    for (bool changed = true; changed;) {
        const BrioBorder border = border_for(path, method);
        if (!brio_run_solve(run, method == BRIO_BY_PARAMETER ? NULL : &border, error))
            return false;
        memcpy(run->system->store.levels[1], run->system->store.levels[0],
               run->system->store.count * sizeof(double));
        changed = false;
        if (adaptations-- > 0 && !brio_adapt(run->adapter, &run->system, &changed, error))
            return false;
    }
    return true;
}

/* Replaces the tangent by that at the present solution, pointing the same way. Stores the cosine between
 * them. */
static bool find_tangent(Path *path, double *cosine, GError **error)
{
    BrioSystem *system = path->run->system;
    const BrioStore *store = &system->store;
    const BrioBorder border = border_for(path, BRIO_BY_ARC_LENGTH);
    g_autofree double *slopes = g_new0(double, store->free_count + 1);
    if (!brio_newton_sensitivity(path->run->newton, system, &border, slopes, error))
        return false;
    double square = 0;
    double overlap = 0;
    for (int i = 0; i < store->free_count; i++) {
        square += slopes[i] * slopes[i] / store->free_count;
        overlap += slopes[i] * tangent_of(system)[store->free_values[i]] / store->free_count;
    }
    if (path->now.weight == 0)
        path->now.weight = square > 0 ? 1 / square : 1;
    const double length = sqrt(1 + path->now.weight * square);
    *cosine = (path->now.slope + path->now.weight * overlap) / length;
    path->now.slope = copysign(1 / length, *cosine);
    *cosine = fabs(*cosine);
    for (int i = 0; i < store->free_count; i++)
        tangent_of(system)[store->free_values[i]] = path->now.slope * slopes[i];
    return true;
}

/* Moves the unknowns and the parameter along the tangent. */
static bool glide(Path *path, double distance, GError **error)
{
    BrioSystem *system = path->run->system;
    for (int i = 0; i < system->store.free_count; i++)
        system->store.levels[0][system->store.free_values[i]] +=
            distance * tangent_of(system)[system->store.free_values[i]];
    path->plan->parameter->value += distance * path->now.slope;
    return brio_system_reshape(system, error);
}

/* Between the accepted solution and the present one d(parameter)/ds has changed sign: finds where,
 * by the secant method, each time along the newest tangent. Shortens `travelled` to match. */
static bool locate_fold(Path *path, double *travelled, GError **error)
{
    double distance = *travelled;
    double last_slope = path->run->progress.slope;
    const double slope_beyond = path->now.slope;
    for (int iteration = 0; iteration < FOLD_ITERATIONS && fabs(path->now.slope) > FOLD_SLOPE; iteration++) {
        double cosine = 0;
        distance *= path->now.slope / (last_slope - path->now.slope);
        last_slope = path->now.slope;
        *travelled += distance;
        if (!glide(path, distance, error) || !correct(path, BRIO_BY_ARC_LENGTH, 0, error) ||
            !find_tangent(path, &cosine, error))
            return false;
    }
    path->now.slope = copysign(path->now.slope, slope_beyond); /* so that it is not found again */
    path->now.last_fold = path->plan->parameter->value;
    path->now.fold_count++;
    path->now.is_finished = path->plan->stops_at_fold;
    brio_report_line(&path->run->model->host.workplace->report, "fold at %s = %.12g",
                     path->plan->parameter->entry->key, path->now.last_fold);
    return true;
}

static bool step_along_arc(Path *path, double distance, GError **error)
{
    const BrioContinuation *plan = path->plan;
    const double before = plan->parameter->value;
    double cosine = 1;
    if (!glide(path, distance, error) ||
        !correct(path, BRIO_BY_ARC_LENGTH, path->run->adapter->steps, error) ||
        !find_tangent(path, &cosine, error))
        return false;
    if (cosine < SHARPEST_TURN && distance / 2 >= plan->least_step)
        return brio_give_up(error, "the path turns sharply.");
    if (path->now.slope * path->run->progress.slope < 0 && !locate_fold(path, &distance, error))
        return false;
    if (!((plan->parameter->value - plan->to) * (before - plan->to) <= 0) || before == plan->to)
        return true;

    /* It has passed the end: goes there from the accepted solution. */
    path->now = path->run->progress;
    path->now.is_finished = true;
    const double share = (plan->to - before) / (plan->parameter->value - before);
    if (!brio_run_retreat(path->run, error) || !glide(path, share * distance, error))
        return false;
    plan->parameter->value = plan->to;
    return brio_system_reshape(path->run->system, error) &&
           correct(path, BRIO_BY_PARAMETER, path->run->adapter->steps, error);
}

/* Steps the parameter or the control, from a first guess on the line through the last two solutions. */
static bool step_to_target(Path *path, double distance, GError **error)
{
    const BrioContinuation *plan = path->plan;
    const double left = plan->to - path->now.target;
    const double change =
        fabs(left) <= distance * (1 + 1e-9) ? left : copysign(distance, isnan(left) ? plan->step : left);
    const double before = plan->parameter->value;
    path->now.is_finished = change == left;
    path->now.target = change == left ? plan->to : path->now.target + change;

    BrioSystem *system = path->run->system;
    double *tangent = tangent_of(system);
    for (int value = 0; value < system->store.count; value++) {
        const double accepted = system->store.levels[0][value];
        system->store.levels[0][value] += system->store.links[value] >= 0 ? change * tangent[value] : 0;
        tangent[value] = accepted; /* to be moved to any new mesh, and then to give the next line */
    }
    plan->parameter->value = plan->control ? before + change * path->now.slope : path->now.target;
    if (!brio_system_reshape(system, error) || !correct(path, plan->method, path->run->adapter->steps, error))
        return false;
    system = path->run->system;
    for (int value = 0; value < system->store.count; value++)
        tangent_of(system)[value] = (system->store.levels[0][value] - tangent_of(system)[value]) / change;
    path->now.slope = (plan->parameter->value - before) / change;
    path->now.weight = MAX(path->now.weight, fabs(plan->parameter->value)); /* here, the parameter's size */
    return true;
}

static bool blame(const Path *path, GError **error)
{
    if ((*error)->code == BRIO_ERROR_SOLVE)
        g_prefix_error(error, "Newton failed at %s = %g: ", path->plan->parameter->entry->key,
                       path->plan->parameter->value);
    return false;
}

static bool accept(Path *path, GError **error)
{
    BrioRun *run = path->run;
    if (path->plan->stop && !brio_system_measure(run->system, error))
        return false;
    if (path->plan->stop && brio_probe_once(run->system, path->plan->stop, NULL).value != 0)
        path->now.is_finished = true;
    run->progress = path->now;
    brio_report_passing(&run->model->host.workplace->report, "step %.0f: %s = %.8g, %d unknowns",
                        run->progress.steps_taken, path->plan->parameter->entry->key,
                        path->plan->parameter->value, run->system->store.free_count);
    return brio_run_accept(run, error);
}

static bool take_step(Path *path, GError **error)
{
    BrioRun *run = path->run;
    const BrioContinuation *plan = path->plan;
    double distance = run->progress.next_step;
    while (!(plan->method == BRIO_BY_ARC_LENGTH ? step_along_arc : step_to_target)(path, distance, error)) {
        distance /= 2;
        if ((*error)->code != BRIO_ERROR_SOLVE || distance < plan->least_step) {
            if ((*error)->code == BRIO_ERROR_SOLVE && plan->method == BRIO_BY_PARAMETER)
                g_prefix_error(error,
                               "the path may have a fold here, which \"method = arc-length\" would follow; ");
            return blame(path, error);
        }
        g_clear_error(error);
        path->now = run->progress;
        if (!brio_run_retreat(run, error))
            return false;
    }
    const double most = plan->most_step * (plan->method == BRIO_BY_ARC_LENGTH ? G_SQRT2 : 1);
    path->now.next_step = MIN(distance * (run->iterations <= EASY_ITERATIONS ? 2 : 1), MAX(most, distance));
    path->now.steps_taken++;
    return accept(path, error);
}

static bool solve_first(Path *path, GError **error)
{
    const BrioContinuation *plan = path->plan;
    BrioRun *run = path->run;
    memset(tangent_of(run->system), 0, run->system->store.count * sizeof(double));
    if (!correct(path, BRIO_BY_PARAMETER, run->adapter->first_steps, error))
        return blame(path, error);
    path->now.target =
        plan->control ? brio_probe_once(run->system, plan->control, NULL).value : plan->parameter->value;
    path->now.is_finished = path->now.target == plan->to && plan->method != BRIO_BY_ARC_LENGTH;
    path->now.next_step = fabs(plan->step);
    if (plan->method == BRIO_BY_ARC_LENGTH) {
        double cosine = 0;
        path->now.slope = plan->step > 0 && plan->to < path->now.target ? -1 : copysign(1, plan->step);
        if (!find_tangent(path, &cosine, error))
            return blame(path, error);
        path->now.next_step /= fabs(path->now.slope);
    }
    return accept(path, error);
}

/* Changes the parameters of "then", and solves once more. */
static bool solve_last(Path *path, GError **error)
{
    BrioOptions *options = path->plan->options;
    bool has_changed = false;
    const char *key = NULL;
    for (int i = 0; (key = brio_options_member(options, "then", i)); i++) {
        BrioParameter *parameter = g_hash_table_lookup(path->run->model->parameters, strchr(key, ' ') + 1);
        has_changed |= parameter->value != brio_options_number(options, key);
        parameter->value = brio_options_number(options, key);
    }
    if (!has_changed)
        return true;
    const BrioContinuationMethod method = path->plan->control ? BRIO_BY_CONTROL : BRIO_BY_PARAMETER;
    if (!brio_system_reshape(path->run->system, error) ||
        !correct(path, method, path->run->adapter->steps, error))
        return blame(path, error);
    return accept(path, error);
}

/* A path that had ended goes on after a restart, if what ended it has been moved. */
static void reconsider_end(Path *path)
{
    const BrioContinuation *plan = path->plan;
    const double reached = plan->method == BRIO_BY_ARC_LENGTH ? plan->parameter->value : path->now.target;
    const bool has_stopped = plan->stop && (brio_options_member(plan->options, "then", 0) ||
                                            brio_probe_once(path->run->system, plan->stop, NULL).value != 0);
    if (reached != plan->to && !has_stopped && !(plan->stops_at_fold && path->now.fold_count > 0))
        path->run->progress.is_finished = path->now.is_finished = false;
}

static bool follow(Path *path, GError **error)
{
    const BrioContinuation *plan = path->plan;
    if (path->run->accepted && path->now.is_finished != 0)
        reconsider_end(path);
    if (!path->run->accepted && !solve_first(path, error))
        return false;
    while (path->now.is_finished == 0 && path->now.steps_taken < plan->most_steps)
        if (!take_step(path, error))
            return false;
    if (path->now.is_finished == 0 && !isnan(plan->to))
        return brio_give_up(error,
                            "the path has not reached %g in %d steps. Raise \"max-steps\" or \"max-step\", "
                            "or give a \"stop\".",
                            plan->to, plan->most_steps);
    if (path->now.is_finished == 0)
        brio_report_line(&path->run->model->host.workplace->report, "the path ends at \"max-steps\"");
    brio_report_line(&path->run->model->host.workplace->report, "reached %s = %.8g in %.0f step%s",
                     plan->parameter->entry->key, plan->parameter->value, path->now.steps_taken,
                     path->now.steps_taken == 1 ? "" : "s");
    return solve_last(path, error);
}

bool brio_run_follow(BrioRun *run, GError **error)
{
    Path path = {run, run->continuation, run->progress, NULL};
    const bool followed = follow(&path, error);
    g_free(path.anchor);
    return followed;
}
