/* Telling a pitchfork from a fold. A path along the bent branch turns back at either, but only at a fold does
 * an eigenvalue change its sign. */
#include "path.h"

#include <math.h>

/* With more slack, the path has turned on a fold that an imperfection has left. */
static const double MOST_SLACK = 1e-3;

/* The mode that is nearest to 0, or NULL. */
static const Mode *find_slowest(const Sight *sight)
{
    const Mode *slowest = NULL;
    for (guint i = 0; i < sight->modes->len; i++) {
        const Mode *mode = &g_array_index(sight->modes, Mode, i);
        if (!slowest || cabs(mode->value) < cabs(slowest->value))
            slowest = mode;
    }
    return slowest;
}

/* Seeks a branch point from a fraction of the chord, whose direction is its mode. The tangent becomes the
 * chord, divided by the step's length. */
static brio_result seek(Path *path, Landmark landmark, double fraction, double length)
{
    brio_discrete *problem = path->problem;
    brio_vector *chord = path->scratch[0];
    brio_vector *state = path->scratch[1];
    g_autofree Complex *mode = vector_new(problem->overview(problem)->unknown_count);
    g_autoptr(Point) point = NULL;
    const double change = path_parameter(path) - path->watched_parameter;
    problem->get(problem, 0, chord);
    problem->copy(problem, state, path->previous);
    problem->axpby(problem, -1, state, 1, chord);
    problem->axpby(problem, fraction, chord, 1, state);
    problem->set(problem, state);
    vector_take(problem, 1, chord, mode);
    BRIO_TRY(problem->set_parameter(problem, path->parameter, path->watched_parameter + fraction * change));
    BRIO_TRY(point_new(problem, path->parameter, NULL, landmark, (Complex *[]){mode}, &point));
    BRIO_TRY(point_solve(point, NULL));
    if (point_slack(point) > MOST_SLACK || fabs(point->x.at[AMPLITUDE]) > 1)
        return brio_solve_failed(problem, "it is a fold.");

    vector_put(problem, 1 / length, mode, chord);
    problem->copy(problem, path->tangent, chord);
    path->now.point = point->landmark;
    return BRIO_SUCCESS;
}

brio_result path_find_pitchfork(Path *path, double near_slope, double far_slope, double length)
{
    brio_discrete *problem = path->problem;
    int section = 0;
    while (section < path->section_count && !path->sights[section].is_plain)
        section++;
    if (section == path->section_count)
        return BRIO_SUCCESS;
    g_auto(Sight) far = {0};
    const Sight *near = &path->sights[section];
    const Mode *slowest = find_slowest(near);
    brio_result result = sight_take(problem, section, &far);
    if (result != BRIO_SUCCESS || !slowest || (far.unstable - near->unstable) % 2 != 0)
        return result == BRIO_SOLVE_FAILED ? BRIO_SUCCESS : result;
    const Mode *far_slowest = find_slowest(&far);
    const Landmark landmark = {.kind = BRANCH,
                               .section = section,
                               .multiplicity = 1,
                               .span = fabs((near_slope - far_slope) * length),
                               .rate = cabs(slowest->value) + (far_slowest ? cabs(far_slowest->value) : 0)};
    brio_snapshot *snapshot = problem->save(problem);
    result = seek(path, landmark, near_slope / (near_slope - far_slope), length);
    if (result != BRIO_SUCCESS)
        problem->restore(problem, snapshot);
    problem->free_snapshot(problem, snapshot);
    return result == BRIO_SOLVE_FAILED ? BRIO_SUCCESS : result;
}
