/* The study [orbit]: its options, and where it starts. */
#include "orbit.h"

#include "bifurcations/landmark.h"
#include "common.h"

#include <math.h>

enum { MOST_MULTIPLIERS = 100, MOST_FRAMES = 10000, USUAL_STEPS = 10, MOST_REFINEMENTS = 4 };
/* A refinement has settled if it changes the orbit by less than this share of its amplitude, and the error
 * that it seems to leave is within so many tolerances. */
static const double MOST_CHANGE = 0.1;
static const double MOST_MISS = 3;
static const double LEAST_SIZE = 1e-3; /* of that amplitude, over the scales */
static const double LEAST_TOLERANCE = 1e-12;
static const double MOST_TOLERANCE = 1e-2;
/* A mode is that of a Hopf point if its growth is below this share of its frequency. */
static const double MOST_GROWTH = 1e-4;
/* The way to `to` is taken as at least this share of the span, lest errors in time swamp the steps. */
static const double LEAST_WAY = 0.1;

static const brio_option options[] = {
    {"to", BRIO_OPTION_NUMBER, "", "Follow the orbit until the parameter has this value"},
    {"step", BRIO_OPTION_NUMBER, "", "The parameter's longest step; by default a tenth of the way"},
    {"max-steps", BRIO_OPTION_INTEGER, "200", "The most steps to take"},
    {"parameter", BRIO_OPTION_TEXT, "", "The parameter to follow; by default the continuation's"},
    {"period", BRIO_OPTION_TEXT, "", "After [time]: the forcing's period, or a guess at a free orbit's"},
    {"tolerance", BRIO_OPTION_NUMBER, "1e-6", "The error in time, over the amplitude"},
    {"multipliers", BRIO_OPTION_INTEGER, "2", "How many Floquet multipliers to find"},
    {"frames", BRIO_OPTION_INTEGER, "16", "How many frames of a period to write"},
    {"eigensolver", BRIO_OPTION_TEXT, "krylov-schur", "The eigensolver"},
    {0},
};

static void declare(brio_context *context, brio_declaration *declaration)
{
    declaration->time = BRIO_RATES;
    declaration->is_unsteady = true;
    declaration->lateness = 1;
    declaration->vary(declaration, "parameter", brio_option_text(context, "parameter"));
    declaration->add_column(declaration, brio_option_text(context, "parameter"));
    declaration->use_formula(declaration, "period", false);
}

static void declare_results(void *self, brio_declaration *declaration)
{
    g_autofree char *name = g_strconcat(declaration->prefix, "period", NULL);
    ((Orbit *)self)->prefix = declaration->prefix;
    declaration->add_column(declaration, name);
}

static brio_status read_count(brio_context *context, const char *key, int most, int *count)
{
    const double number = brio_option_number(context, key);
    if (number < 0 || number > most)
        return brio_fail(context, key, "%s is %g, but must be from 0 to %d.", key, number, most);
    *count = (int)number;
    return BRIO_OK;
}

static brio_status create(brio_context *context, void **self)
{
    Orbit *orbit = *self = g_new(Orbit, 1);
    *orbit = (Orbit){.context = context,
                     .parameter = brio_option_text(context, "parameter"),
                     .period = brio_option_text(context, "period"),
                     .to = NAN,
                     .step = NAN,
                     .tolerance = brio_option_number(context, "tolerance")};
    brio_option_numbers(context, "to", 1, &orbit->to);
    brio_option_numbers(context, "step", 1, &orbit->step);
    if (orbit->step == 0)
        return brio_fail(context, "step", "step must not be 0.");
    if (orbit->parameter && isnan(orbit->to))
        return brio_fail(context, "parameter", "give the value to follow %s \"to\".", orbit->parameter);
    if (!(orbit->tolerance >= LEAST_TOLERANCE && orbit->tolerance <= MOST_TOLERANCE))
        return brio_fail(context, "tolerance", "tolerance is %g, but must be from %g to %g.",
                         orbit->tolerance, LEAST_TOLERANCE, MOST_TOLERANCE);
    if (!read_positive(context, "max-steps", &orbit->most_steps) ||
        read_count(context, "multipliers", MOST_MULTIPLIERS, &orbit->multiplier_count) != BRIO_OK ||
        read_count(context, "frames", MOST_FRAMES, &orbit->frame_count) != BRIO_OK)
        return BRIO_FAILED;
    const void *functions = NULL;
    const brio_status status =
        brio_borrow(context, BRIO_KIND_EIGENSOLVER, brio_option_text(context, "eigensolver"), &functions,
                    &orbit->solver_self);
    orbit->solver = functions;
    return status;
}

static brio_result refuse(const Orbit *orbit, const char *key, const char *message)
{
    brio_fail(orbit->context, key, "%s", message);
    return BRIO_BAD_INPUT;
}

/* The one to follow, or NULL. */
static const char *find_parameter(const Orbit *orbit, brio_discrete *problem)
{
    void *study = NULL;
    const LandmarkService *service = problem->find_study(problem, LANDMARK_SERVICE, 0, &study);
    return orbit->parameter || !service ? orbit->parameter : service->parameter(study);
}

/* A change of the parameter that the continuation counts as large; or 0. */
static double find_span(brio_discrete *problem)
{
    void *study = NULL;
    const LandmarkService *service = problem->find_study(problem, LANDMARK_SERVICE, 0, &study);
    return service ? service->last(study).span : 0;
}

/* Says what is missing before the studies that come first have spent their time. */
static brio_result begin(void *self, brio_discrete *problem)
{
    const Orbit *orbit = self;
    const bool has_clock = problem->overview(problem)->past_count > 0;
    BRIO_TRY(refuse_point_state(orbit->context, problem));
    if (has_clock && !orbit->period)
        return refuse(orbit, NULL, "after a march, [orbit] needs \"period\": the forcing's, or a guess.");
    if (has_clock && !isnan(orbit->to) && !orbit->parameter)
        return refuse(orbit, "to", "after a march, \"to\" needs the \"parameter\" to follow.");
    if (has_clock)
        return BRIO_SUCCESS;
    if (orbit->period || !find_parameter(orbit, problem) ||
        !problem->find_study(problem, SPECTRUM_SERVICE, 0, &(void *){NULL}))
        return refuse(
            orbit, orbit->period ? "period" : NULL,
            "an orbit starts from a march or from a Hopf point. Give [time] and \"period\"; or else "
            "[eigen], and a [continuation] with \"stop-at = hopf\".");
    return isnan(orbit->to)
               ? refuse(orbit, NULL, "from a Hopf point, [orbit] needs \"to\": where the parameter ends.")
               : BRIO_SUCCESS;
}

/* The mode that is nearest to neutral, of any [eigen] whose modes have the steady state's own symmetry. */
static brio_result start_at_hopf(Branch *branch)
{
    brio_discrete *problem = branch->system.problem;
    const Mode *best = NULL;
    double least = MOST_GROWTH;
    void *study = NULL;
    const SpectrumService *service = NULL;
    for (int index = 0; (service = problem->find_study(problem, SPECTRUM_SERVICE, index, &study)); index++) {
        const Spectrum *spectrum = NULL;
        if (service->parameter(study))
            continue;
        BRIO_TRY(service->find(study, problem, &spectrum));
        for (int i = 0; spectrum->pencil->problem == problem && i < spectrum->count; i++) {
            const Mode *mode = &spectrum->modes[i];
            if (fabs(creal(mode->value)) < least * cimag(mode->value)) {
                best = mode;
                least = fabs(creal(mode->value)) / cimag(mode->value);
            }
        }
    }
    if (!best)
        return brio_solve_failed(
            problem,
            "%s = %.8g is no Hopf point of a mode without \"azimuthal\" or \"wavenumber\". The "
            "continuation must reach one, and have \"stop-at = hopf\".",
            branch->system.parameter, branch->present->parameter);
    return branch_leave_hopf(branch, best->vector, cimag(best->value));
}

/* In a relaxation oscillation a small error moves a sharp front by more than its width, which Newton's method
 * cannot mend. So a failure is tried again with less. */
static brio_result march_to_orbit(Branch *branch, const Cycle *start, brio_vector *rates, bool seeks_return)
{
    Collocation *system = &branch->system;
    while (true) {
        g_autoptr(Cycle) cycle = cycle_copy(start);
        memset(system->sizes, 0, system->order * sizeof(double));
        BRIO_TRY(collocation_march(system, rates, seeks_return, branch->tolerance, &cycle));
        const brio_result result = collocation_resolve(system, &cycle, NULL, branch->tolerance, &(int){0});
        if (result == BRIO_SUCCESS)
            branch->present = g_steal_pointer(&cycle);
        if (result != BRIO_SOLVE_FAILED || branch->tolerance / 100 < TIGHT_TOLERANCE)
            return result;
        branch->tolerance /= 100;
    }
}

/* From the end of a march; or after a restart, from a point of the last orbit. */
static brio_result start_by_marching(Branch *branch, bool is_restart)
{
    Collocation *system = &branch->system;
    brio_discrete *problem = system->problem;
    g_autoptr(Cycle) cycle = g_steal_pointer(&branch->present);
    g_auto(Scratch) rates = is_restart ? branch_kept_rates(problem) : scratch_new(problem, BRIO_ALL_DOFS);
    if (!is_restart)
        BRIO_TRY(problem->get_rate(problem, 1, 0, rates.vector));
    bool repeats = true;
    if (system->has_clock) {
        BRIO_TRY(problem->value(problem, system->period_formula, &cycle->period));
        if (!(cycle->period > 0 && isfinite(cycle->period)))
            return refuse(branch->orbit, "period", "period must be above 0.");
        system->first_period = cycle->period;
        BRIO_TRY(collocation_find_forcing(system, cycle, &repeats));
    }
    if (!repeats)
        return refuse(branch->orbit, "period",
                      "t is in the equations, and they do not repeat after this period. Give the forcing's "
                      "exactly, as in 2*pi/omega; and march until any start-up in it has died away.");
    if (is_restart && !system->is_forced)
        cycle->period = branch->period;
    const brio_result result = march_to_orbit(branch, cycle, rates.vector, !is_restart && !system->is_forced);
    if (result == BRIO_SOLVE_FAILED)
        return brio_solve_failed(
            problem, "no orbit was found near the end of the march: %s March for longer%s.",
            problem->message(problem), system->is_forced ? "" : ", or guess the period better");
    return result;
}

/* Makes the present state the history of a cycle that has no intervals yet. */
static brio_result take_state(Branch *branch)
{
    const Orbit *orbit = branch->orbit;
    Collocation *system = &branch->system;
    brio_discrete *problem = system->problem;
    if (system->order == 0)
        return refuse(orbit, NULL, "every value is pinned, so there is no orbit to solve for.");
    system->parameter = find_parameter(orbit, problem);
    system->period_formula = orbit->period;
    if (system->parameter)
        BRIO_TRY(problem->value(problem, system->parameter, &system->value));
    const double way = fmax(fabs(orbit->to - system->value), LEAST_WAY * find_span(problem));
    branch->step = isnan(orbit->step) ? fmax(way / USUAL_STEPS, 1e-6 * fabs(orbit->to)) : fabs(orbit->step);
    system->span = fmax(way, branch->step);
    branch->present = cycle_new(system->width);
    branch->present->parameter = system->value;
    problem->get(problem, 0, system->all);
    const double *dofs = problem->local_array(problem, system->all, NULL);
    for (int64_t dof = 0; dof < system->width; dof++)
        branch->present->points[dof] = isfinite(dofs[dof]) ? dofs[dof] : 0;
    return BRIO_SUCCESS;
}

/* A branch that cannot be followed to its end still has its last orbit reported. */
static brio_result follow(Branch *branch)
{
    brio_discrete *problem = branch->system.problem;
    const brio_result result = branch_follow(branch);
    if (result != BRIO_SOLVE_FAILED)
        return result;
    g_autofree char *cause = g_strdup(problem->message(problem));
    BRIO_TRY(branch_report(branch));
    return brio_solve_failed(problem, "the last orbit is at %s = %.8g, with the period %.6g: %s",
                             branch->system.parameter, branch->present->parameter, branch->present->period,
                             cause);
}

/* From the tolerance of the way to that of the section. The change shows the coarser orbit's true error,
 * which near a resonance is far above its tolerance; and then the finer one must be finer still. */
static brio_result refine(Branch *branch)
{
    Collocation *system = &branch->system;
    const int halvings = system->problem->overview(system->problem)->refinement;
    const double wanted = fmax(ldexp(branch->orbit->tolerance, -NODES * halvings), LEAST_TOLERANCE);
    double last = branch->tolerance;
    double tolerance = fmin(wanted, last / 4);
    for (int round = 0; round < MOST_REFINEMENTS; round++) {
        g_autoptr(Cycle) change = cycle_copy(branch->present);
        g_autoptr(Cycle) finer = cycle_copy(branch->present);
        const brio_result result = collocation_resolve(system, &finer, NULL, tolerance, &(int){0});
        if (result == BRIO_SOLVE_FAILED)
            break;
        BRIO_TRY(result);
        cycle_add(change, -1, finer, 1);
        cycle_replace(&branch->present, g_steal_pointer(&finer));
        const double size = collocation_largest(system, change, 1, cycle_count(change)) /
                            fmax(collocation_amplitude(system, branch->present), LEAST_SIZE);
        const double ratio = fmin((double)cycle_count(change) / cycle_count(branch->present), 1);
        const double error = size * fmax(pow(tolerance / last, 1.5), pow(ratio, 2 * STAGES - 1));
        if (size < MOST_CHANGE && error < MOST_MISS * wanted)
            return BRIO_SUCCESS;
        if (size < MOST_CHANGE && round + 1 == MOST_REFINEMENTS) {
            brio_warn(branch->orbit->context, "tolerance",
                      "the orbit is so sensitive that its error is about %.1g. Raise \"tolerance\" to that.",
                      error);
            return BRIO_SUCCESS;
        }
        last = tolerance;
        tolerance = fmax(tolerance / 30, LEAST_TOLERANCE);
    }
    return brio_solve_failed(
        system->problem,
        "the orbit does not settle as the steps in time shrink. There may be none that stands alone, "
        "as where nothing damps the motion.");
}

static brio_result finish(Branch *branch)
{
    Collocation *system = &branch->system;
    BRIO_TRY(refine(branch));
    const brio_result result = branch_find_multipliers(branch);
    if (result != BRIO_SOLVE_FAILED)
        BRIO_TRY(result);
    g_autofree char *cause = g_strdup(system->problem->message(system->problem));
    BRIO_TRY(branch_report(branch));
    brio_announce(system->problem, "a %s orbit of period %.8g, in %d intervals of time",
                  system->is_forced ? "forced" : "free", branch->present->period,
                  cycle_count(branch->present));
    BRIO_TRY(branch_accept(branch, result == BRIO_SUCCESS));
    return result ? brio_solve_failed(system->problem, "the orbit has no multipliers: %s", cause) : result;
}

/* Those of an earlier orbit, which a checkpoint may hold. */
static brio_result forget_multipliers(const Orbit *orbit, brio_discrete *problem)
{
    g_autofree char *start = g_strconcat(orbit->prefix, "multiplier_", NULL);
    const char *name = NULL;
    for (int index = problem->overview(problem)->quantity_count;
         (name = problem->result_name(problem, index));)
        if (g_str_has_prefix(name, start))
            BRIO_TRY(problem->add_result(problem, name, NAN));
        else
            index++;
    return BRIO_SUCCESS;
}

static brio_result find_orbit(Branch *branch)
{
    brio_discrete *problem = branch->system.problem;
    problem->variable(problem, "last-change", &branch->last_change);
    problem->variable(problem, "steps-taken", &branch->steps_taken);
    problem->variable(problem, "is-finished", &branch->is_finished);
    const bool is_restart = problem->variable(problem, "period", &branch->period);
    if (branch->is_finished != 0 && !problem->has_changed(problem, NULL))
        return BRIO_SUCCESS;
    if (branch->is_finished != 0)
        branch->last_change = 0;
    BRIO_TRY(forget_multipliers(branch->orbit, problem));
    BRIO_TRY(take_state(branch));
    BRIO_TRY(is_restart || branch->system.has_clock ? start_by_marching(branch, is_restart)
                                                    : start_at_hopf(branch));
    if (!isnan(branch->orbit->to))
        BRIO_TRY(follow(branch));
    return finish(branch);
}

static brio_result run(void *self, brio_discrete *problem)
{
    Branch branch = {.orbit = self, .tolerance = LOOSE_TOLERANCE};
    collocation_begin(&branch.system, problem);
    const brio_result result = find_orbit(&branch);
    collocation_clear(&branch.system);
    cycle_free(branch.present);
    cycle_free(branch.previous);
    if (result == BRIO_SOLVE_FAILED)
        return brio_solve_failed(problem, "[orbit] failed: %s", problem->message(problem));
    return result;
}

static const brio_study functions = {.size = sizeof functions,
                                     .declare = declare,
                                     .run = run,
                                     .declare_results = declare_results,
                                     .begin = begin};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_STUDY,
    .name = "orbit",
    .summary = "A periodic solution, free or forced, and its Floquet multipliers",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = g_free,
};

BRIO_PLUGIN(&component);
