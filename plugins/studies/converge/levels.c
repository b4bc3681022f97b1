/* Solving the coarser levels, and collecting what they print. */
#include "converge.h"

#include <math.h>

Series *converge_find(const Converge *converge, const char *name)
{
    for (guint i = 0; i < converge->series->len; i++) {
        Series *series = converge->series->pdata[i];
        if (g_str_equal(series->name, name))
            return series;
    }
    return NULL;
}

static Series *add_series(const Converge *converge, const char *name)
{
    Series *series = g_new0(Series, 1);
    series->name = g_strdup(name);
    for (int level = 0; level < MOST_LEVELS; level++)
        series->values[level] = NAN;
    g_ptr_array_add(converge->series, series);
    return series;
}

brio_result converge_read_level(Converge *converge, brio_discrete *problem, int level)
{
    converge->cells[level] = (double)problem->overview(problem)->cell_count;
    converge->unknowns[level] = (double)problem->overview(problem)->unknown_count;
    const char *name = NULL;
    for (int i = 0; (name = problem->result_name(problem, i)); i++) {
        Series *series = converge_find(converge, name);
        series = series ? series : add_series(converge, name);
        BRIO_TRY(problem->value(problem, name, &series->values[level]));
    }
    return BRIO_SUCCESS;
}

/* Makes a variant's failure the problem's. */
static brio_result pass_on(brio_discrete *problem, brio_discrete *variant, const char *where,
                           brio_result result)
{
    if (result == BRIO_STOPPED)
        BRIO_TRY(problem->go_on(problem));
    if (result != BRIO_SUCCESS)
        brio_solve_failed(problem, "%s: %s", where, variant->message(variant));
    return result;
}

/* `adapted` has the meshes of level 0, or is NULL if they are the file's. */
static brio_result solve_variant(Converge *converge, brio_discrete *variant, brio_discrete *adapted,
                                 int level)
{
    if (adapted)
        BRIO_TRY(variant->take_meshes(variant, adapted, level));
    BRIO_TRY(variant->run_variant(variant));
    return converge_read_level(converge, variant, level);
}

/* A level may be too coarse to be solved. The others still tell something. */
static brio_result solve_level(Converge *converge, brio_discrete *problem, brio_discrete *adapted, int level)
{
    g_autofree char *where = g_strdup_printf("level %d of %d", level + 1, converge->level_count);
    brio_announce(problem, "%s", where);
    brio_discrete *variant = NULL;
    BRIO_TRY(problem->new_variant(problem, &(brio_variant){.size = sizeof(brio_variant), .refinement = level},
                                  &variant));
    const brio_result result =
        pass_on(problem, variant, where, solve_variant(converge, variant, adapted, level));
    problem->free_variant(problem, variant);
    if (result != BRIO_SOLVE_FAILED)
        return result;
    brio_warn(converge->context, NULL, "the errors are estimated without %s", problem->message(problem));
    return BRIO_SUCCESS;
}

static brio_result solve_levels(Converge *converge, brio_discrete *problem, brio_discrete *adapted)
{
    const int finest = converge->level_count - 1;
    for (int level = 0; level < finest; level++)
        BRIO_TRY(solve_level(converge, problem, adapted, level));
    brio_announce(problem, "level %d of %d", finest + 1, finest + 1);
    return adapted ? problem->take_meshes(problem, adapted, finest) : BRIO_SUCCESS;
}

/* Level 0 is solved again on the meshes that it ends with, since a path's earlier states had others. */
static brio_result adapt_and_solve(Converge *converge, brio_discrete *problem)
{
    brio_announce(problem, "adapting the mesh of level 1");
    brio_discrete *adapted = NULL;
    BRIO_TRY(problem->new_variant(problem, &(brio_variant){.size = sizeof(brio_variant)}, &adapted));
    brio_result result = pass_on(problem, adapted, "on level 1", adapted->run_variant(adapted));
    if (result == BRIO_SUCCESS)
        result = solve_levels(converge, problem, adapted);
    problem->free_variant(problem, adapted);
    return result;
}

brio_result converge_solve_coarser(Converge *converge, brio_discrete *problem)
{
    g_ptr_array_set_size(converge->series, 0);
    for (int level = 0; level < MOST_LEVELS; level++)
        converge->cells[level] = converge->unknowns[level] = NAN;
    const brio_overview now = *problem->overview(problem);
    const bool adapts = now.adaptations > 0 || now.first_adaptations > 0;
    if (adapts && now.past_count == 0)
        return adapt_and_solve(converge, problem);
    if (adapts)
        brio_announce(problem, "each level adapts its own mesh, with the thresholds of [adapt] tightened as "
                               "one more split would lower a smooth error");
    return solve_levels(converge, problem, NULL);
}
