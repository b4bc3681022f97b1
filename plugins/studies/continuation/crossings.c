/* Locating the branch points and the Hopf points within a step. */
#include "path.h"

#include <math.h>

/* A point counts as within the step if it is this near, as a share of it; or after a change of mesh, the
 * other.
 */
static const double MARGIN = 1e-3;
static const double ADAPTED_MARGIN = 1;
/* A growth or a frequency is rounding below this share of its eigenvalue. */
static const double ROUNDING = 1e-6;
/* A mode is that of a known point if its eigenvalue there is within this share of its change in the step. */
static const double NEUTRAL = 0.01;
/* A mode that turns further on the way to its point has become another. */
static const double LEAST_COSINE = 0.5;

/* The step from the accepted state to the present one. */
typedef struct {
    Path *path;
    brio_snapshot *far;
    double from;
    double to;
    bool has_new_mesh;
    bool can_shorten;
} Step;

void path_clear_crossings(Path *path)
{
    for (guint i = 0; i < path->crossings->len; i++)
        path->problem->free_snapshot(path->problem, g_array_index(path->crossings, Crossing, i).state);
    g_array_set_size(path->crossings, 0);
}

/* A state without eigenvalues does not end the path. */
static brio_result look(const Path *path, int section, Sight *sight)
{
    brio_discrete *problem = path->problem;
    const brio_result result = sight_take(problem, section, sight);
    if (result != BRIO_SOLVE_FAILED)
        return result;
    brio_warn(path->context, NULL, "a bifurcation near %s = %g would be missed, for lack of eigenvalues: %s",
              path->parameter, path_parameter(path), problem->message(problem));
    return BRIO_SUCCESS;
}

brio_result path_watch(Path *path)
{
    brio_discrete *problem = path->problem;
    for (int section = 0; section < path->section_count; section++)
        BRIO_TRY(look(path, section, &path->sights[section]));
    path->watched_parameter = path_parameter(path);
    if (path->section_count > 0)
        problem->local_array(problem, path->mesh_mark, NULL)[0] = 1;
    return BRIO_SUCCESS;
}

/* Goes to the state at this fraction of the straight line between the step's ends. */
static brio_result interpolate(const Step *step, double fraction)
{
    Path *path = step->path;
    brio_discrete *problem = path->problem;
    problem->restore(problem, step->far);
    problem->get(problem, 0, path->scratch[0]);
    problem->copy(problem, path->scratch[1], path->previous);
    problem->axpby(problem, 1 - fraction, path->scratch[1], fraction, path->scratch[0]);
    problem->set(problem, path->scratch[0]);
    return problem->set_parameter(problem, path->parameter, step->from + fraction * (step->to - step->from));
}

/* The accepted state's modes on the present mesh. A fold may have no solution there. */
static brio_result look_back(const Step *step, int section, Sight *sight)
{
    Path *path = step->path;
    BRIO_TRY(interpolate(step, 0));
    const brio_result result =
        path->accepted.point.kind == NO_POINT ? path_correct(path, BY_PARAMETER, 0) : BRIO_SUCCESS;
    BRIO_TRY(result == BRIO_SOLVE_FAILED ? interpolate(step, 0) : result);
    BRIO_TRY(look(path, section, sight));
    if (sight->is_known)
        sight_inherit(sight, &path->sights[section]);
    return BRIO_SUCCESS;
}

/* Whether the suspect is the mode of a point that is known to be at one end of the step. */
static bool is_known_mode(const Suspect *suspect, const Landmark *point, bool is_far)
{
    const bool is_own_end = suspect->rises == is_far;
    if (point->kind == NO_POINT ||
        (point->kind == FOLD ? !suspect->is_plain : point->section != suspect->section))
        return false;
    if (!suspect->has_partner)
        return point->kind == FOLD && cimag(suspect->value) == 0;
    const Complex value = is_own_end ? suspect->value : suspect->partner;
    return cabs(value - I * point->frequency) <= NEUTRAL * cabs(suspect->value - suspect->partner);
}

static bool has_neutral_partner(const Suspect *suspect)
{
    return suspect->has_partner && fabs(creal(suspect->partner)) <= ROUNDING * cabs(suspect->partner);
}

/* The share of the way from the suspect to its partner at which the growth is 0. Without damping it is the
 * square of a steady mode's eigenvalue that changes evenly. */
static double guess_share(const Suspect *suspect)
{
    const bool is_steady = cimag(suspect->value) == 0;
    if (!suspect->has_partner || (has_neutral_partner(suspect) && !is_steady))
        return 0.3;
    const bool squares = is_steady && cimag(suspect->partner) != 0;
    const double own = squares ? pow(cabs(suspect->value), 2) : creal(suspect->value);
    const double other = squares ? -pow(cabs(suspect->partner), 2) : creal(suspect->partner);
    return own > other ? CLAMP(own / (own - other), 0.02, 0.98) : 0.5;
}

static Landmark guess_landmark(const Step *step, const Suspect *suspect, bool is_collision)
{
    const bool is_steady = cimag(suspect->value) == 0;
    const Complex change = suspect->has_partner ? suspect->partner - suspect->value : 0;
    const double share = is_collision ? 0 : guess_share(suspect);
    return (Landmark){.kind = is_steady ? BRANCH : HOPF,
                      .section = suspect->section,
                      .multiplicity = is_collision ? 1 : suspect->count,
                      .is_collision = is_collision,
                      .frequency = is_steady ? 0 : cimag(suspect->value + share * change),
                      .span = fabs(step->to - step->from),
                      .rate = fmax(cabs(change), (is_steady ? 1 : 0.1) * cabs(suspect->value))};
}

static brio_result locate_as(const Step *step, const Suspect *suspect, bool is_collision, Crossing *crossing)
{
    brio_discrete *problem = step->path->problem;
    const double share = guess_share(suspect);
    g_autoptr(Point) point = NULL;
    BRIO_TRY(interpolate(step, suspect->rises ? 1 - share : share));
    BRIO_TRY(point_new(problem, step->path->parameter, NULL, guess_landmark(step, suspect, is_collision),
                       suspect->vectors, &point));
    BRIO_TRY(point_solve(point, NULL));
    if (point_mode_cosine(point) < LEAST_COSINE)
        return brio_solve_failed(problem, "its mode changes too much within a step.");
    Landmark landmark = point->landmark;
    if (landmark.kind == HOPF && fabs(landmark.frequency) < ROUNDING * landmark.rate) {
        if (suspect->is_plain)
            return brio_solve_failed(problem, "its frequency goes to 0.");
        landmark.kind = BRANCH;
        landmark.frequency = 0;
    }
    if (suspect->is_plain)
        landmark.frequency = fabs(landmark.frequency);
    *crossing = (Crossing){.landmark = landmark,
                           .parameter = point->x.at[FIRST],
                           .fraction = (point->x.at[FIRST] - step->from) / (step->to - step->from),
                           .slack = point_slack(point)};
    return BRIO_SUCCESS;
}

/* A vibration that was neutral starts to grow by meeting another; unless the step has ended on its point. */
static brio_result locate(const Step *step, const Suspect *suspect, Crossing *crossing)
{
    brio_show_progress(step->path->problem, "locating a bifurcation between %s = %.6g and %.6g",
                       step->path->parameter, step->from, step->to);
    if (!has_neutral_partner(suspect) || cimag(suspect->value) == 0)
        return locate_as(step, suspect, false, crossing);
    const brio_result result = locate_as(step, suspect, true, crossing);
    if (result != BRIO_SOLVE_FAILED)
        return result;
    BRIO_TRY(locate_as(step, suspect, false, crossing));
    if (fabs(crossing->fraction - !suspect->rises) > MARGIN)
        return brio_solve_failed(step->path->problem, "the modes are undamped, and do not meet.");
    return BRIO_SUCCESS;
}

/* Keeps the present state as a crossing, in their order, unless it is known. */
static void add_crossing(const Step *step, Crossing crossing)
{
    Path *path = step->path;
    guint place = 0;
    for (guint i = 0; i < path->crossings->len; i++) {
        const Crossing *other = &g_array_index(path->crossings, Crossing, i);
        if (other->landmark.kind == crossing.landmark.kind &&
            fabs(other->fraction - crossing.fraction) < ROUNDING &&
            fabs(other->landmark.frequency - crossing.landmark.frequency) <= 1e-5 * crossing.landmark.rate)
            return;
        place += other->fraction <= crossing.fraction;
    }
    crossing.state = path->problem->save(path->problem);
    g_array_insert_val(path->crossings, place, crossing);
}

static void warn_of_unlocated(const Step *step, const Sight *near, const Sight *far, const char *failure)
{
    const Path *path = step->path;
    if (failure)
        brio_warn(
            path->context, NULL,
            "a mode changes its stability between %s = %g and %g, but the point was not located: %s Try a "
            "smaller \"step\".",
            path->parameter, step->from, step->to, failure);
    else
        brio_warn(
            path->context, NULL,
            "the number of unstable eigenvalues goes from %d to %d between %s = %g and %g, but none of the "
            "modes that [eigen] gives crosses there. Raise its \"count\", so that it has all unstable ones.",
            near->unstable, far->unstable, path->parameter, step->from, step->to);
}

static brio_result examine(const Step *step, int section, const Sight *near, const Sight *far)
{
    Path *path = step->path;
    brio_discrete *problem = path->problem;
    g_autoptr(GArray) suspects = g_array_new(FALSE, FALSE, sizeof(Suspect));
    g_autofree char *failure = NULL;
    int unexplained = far->unstable - near->unstable;
    sights_compare(near, far, section, suspects);
    for (guint i = 0; i < suspects->len; i++) {
        const Suspect *suspect = &g_array_index(suspects, Suspect, i);
        if (is_known_mode(suspect, &path->accepted.point, false) ||
            is_known_mode(suspect, &path->now.point, true)) {
            unexplained -= suspect->weight;
            continue;
        }
        Crossing crossing = {0};
        brio_result result = locate(step, suspect, &crossing);
        const double margin = step->has_new_mesh ? ADAPTED_MARGIN : MARGIN;
        if (result == BRIO_SUCCESS && !(fabs(crossing.fraction - 0.5) <= 0.5 + margin))
            result = brio_solve_failed(problem, "the nearest is at %g.", crossing.parameter);
        if (result == BRIO_SOLVE_FAILED && suspect->has_partner && !failure)
            failure = g_strdup(problem->message(problem));
        if (result == BRIO_SOLVE_FAILED)
            continue;
        BRIO_TRY(result);
        add_crossing(step, crossing);
        unexplained -= suspect->weight;
    }
    if (step->can_shorten && (failure || unexplained != 0))
        return brio_solve_failed(problem, "a bifurcation needs a shorter step.");
    if (failure || unexplained != 0)
        warn_of_unlocated(step, near, far, failure);
    return BRIO_SUCCESS;
}

static brio_result search_section(const Step *step, int section)
{
    Path *path = step->path;
    g_auto(Sight) far = {0};
    g_auto(Sight) renewed = {0};
    const Sight *near = &path->sights[section];
    if (!near->is_known)
        return BRIO_SUCCESS;
    path->problem->restore(path->problem, step->far);
    BRIO_TRY(look(path, section, &far));
    if (!far.is_known || (far.unstable == 0 && near->unstable == 0))
        return BRIO_SUCCESS;
    if (step->has_new_mesh) {
        BRIO_TRY(look_back(step, section, &renewed));
        near = &renewed;
    }
    if (near->is_known && near->order == far.order && near->is_plain == far.is_plain)
        return examine(step, section, near, &far);
    if (near->is_known && near->unstable != far.unstable)
        warn_of_unlocated(step, near, &far, "the wavenumber is 0 at one end.");
    return BRIO_SUCCESS;
}

brio_result path_find_crossings(Path *path, bool can_shorten)
{
    brio_discrete *problem = path->problem;
    path_clear_crossings(path);
    if (path->section_count == 0)
        return BRIO_SUCCESS;
    g_auto(Excursion) excursion = excursion_begin(problem);
    const Step step = {.path = path,
                       .far = excursion.snapshot,
                       .from = path->watched_parameter,
                       .to = path_parameter(path),
                       .has_new_mesh = problem->local_array(problem, path->mesh_mark, NULL)[0] == 0,
                       .can_shorten = can_shorten};
    for (int section = 0; section < path->section_count && step.from != step.to; section++)
        BRIO_TRY(search_section(&step, section));
    return BRIO_SUCCESS;
}
