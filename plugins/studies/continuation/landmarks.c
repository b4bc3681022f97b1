/* Counting the folds, the branch points and the Hopf points of a path, and making results of them. */
#include "path.h"

#include <math.h>

/* Less is not worth reporting. */
static const double LEAST_SLACK = 1e-8;

const char *const path_kind_words[KIND_COUNT] = {[FOLD] = "fold", [BRANCH] = "branch", [HOPF] = "hopf"};

static brio_result set_results(const Path *path, Kind kind, double number, double value, double frequency)
{
    brio_discrete *problem = path->problem;
    g_autofree char *name = g_strdup_printf("%s_%.0f", path_kind_words[kind], number);
    g_autofree char *frequency_name = g_strconcat(name, "_frequency", NULL);
    const brio_result result = problem->add_result(problem, name, value);
    if (result == BRIO_BAD_INPUT && kind == FOLD && path->section_count == 0) {
        brio_warn(path->context, NULL, "the fold is left out of the results, since the name %s is taken.",
                  name);
        return BRIO_SUCCESS;
    }
    BRIO_TRY(result);
    return kind == HOPF ? problem->add_result(problem, frequency_name, frequency) : BRIO_SUCCESS;
}

Landmark path_fold_landmark(const Path *path)
{
    const double span = path->method == BY_CONTROL ? path_parameter_scale(path) / 10 : fabs(path->step);
    return (Landmark){.kind = FOLD, .multiplicity = 1, .span = span};
}

void path_note_fold(Path *path, double parameter, bool is_present)
{
    path->now.last_fold = parameter;
    path->now.counts[FOLD]++;
    if (is_present)
        path->now.point = path_fold_landmark(path);
    if (path->stops_at[FOLD])
        path->now.is_finished = true;
}

brio_result path_report_fold(const Path *path)
{
    if (path->now.counts[FOLD] == 0)
        return BRIO_SUCCESS;
    if (path->now.counts[FOLD] > path->accepted.counts[FOLD])
        brio_announce(path->problem, "fold at %s = %.12g", path->parameter, path->now.last_fold);
    path->problem->add_summary(path->problem, "fold", path->now.last_fold);
    return set_results(path, FOLD, path->now.counts[FOLD], path->now.last_fold, 0);
}

static void announce(const Path *path, const Crossing *crossing)
{
    const Landmark *point = &crossing->landmark;
    g_autoptr(GString) text = g_string_new(NULL);
    g_string_printf(text, "%s at %s = %.12g", landmark_name(point), path->parameter, crossing->parameter);
    if (point->kind == HOPF)
        g_string_append_printf(text, ", with the frequency %.10g", point->frequency);
    if (point->multiplicity > 1)
        g_string_append_printf(text, ", of %.0f modes at once", point->multiplicity);
    if (crossing->slack > LEAST_SLACK)
        g_string_append_printf(text, ", with a slack of %.2g", crossing->slack);
    brio_announce(path->problem, "%s", text->str);
    if (crossing->slack > POINT_MOST_SLACK)
        brio_warn(
            path->context, NULL,
            "the branches near %s = %g do not meet, and the path has jumped the gap between them: its slack "
            "is %.2g. The branch point is that of a problem without this imperfection. To stay on one "
            "branch, use \"method = arc-length\" and a smaller \"step\".",
            path->parameter, crossing->parameter, crossing->slack);
}

bool path_is_at_switch(const Path *path)
{
    return path->now.point.kind == BRANCH && path->now.counts[BRANCH] == path->switch_number;
}

brio_result path_note_crossing(Path *path, const Crossing *crossing)
{
    const Kind kind = (Kind)crossing->landmark.kind;
    path->now.point = crossing->landmark;
    path->now.counts[kind]++;
    path->now.is_finished = path->stops_at[kind] && !path_is_at_switch(path);
    announce(path, crossing);
    return set_results(path, kind, path->now.counts[kind], crossing->parameter, crossing->landmark.frequency);
}

brio_result path_forget_points(const Path *path, const Progress *old)
{
    for (int kind = FOLD; kind < KIND_COUNT; kind++)
        for (int number = (int)path->now.counts[kind] + 1; number <= (int)old->counts[kind]; number++)
            BRIO_TRY(set_results(path, (Kind)kind, number, NAN, NAN));
    return BRIO_SUCCESS;
}
