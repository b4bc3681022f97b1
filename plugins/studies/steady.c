/* The steady solve: Newton's method, and again on each mesh that adaptation gives. */
#include "common.h"

static brio_result solve(brio_discrete *problem)
{
    const brio_result result = problem->newton(problem, NULL);
    if (result == BRIO_SOLVE_FAILED)
        return brio_solve_failed(problem, "Newton failed: %s", problem->message(problem));
    const brio_overview *now = problem->overview(problem);
    if (result == BRIO_SUCCESS)
        brio_announce(problem, "%lld cells, %lld unknowns: solved in %d Newton step%s",
                      (long long)now->cell_count, (long long)now->unknown_count, now->iterations,
                      plural(now->iterations));
    return result;
}

/* A solve that moves the values by less than so many of Newton's tolerances has found the same solution. */
static const double SAME_SOLUTION = 10;

/* Solves from a checkpoint's state, and goes back to that if it is still the solution. Comparing keys would
 * not do, since a plugin or a file that it reads may have changed. */
static brio_result solve_again(brio_discrete *problem, bool *has_moved)
{
    brio_vector *before = problem->new_vector(problem, BRIO_UNKNOWNS);
    brio_vector *change = problem->new_vector(problem, BRIO_UNKNOWNS);
    problem->get(problem, 0, before);
    BRIO_TRY(solve(problem));
    problem->get(problem, 0, change);
    problem->axpby(problem, -1, before, 1, change);
    *has_moved =
        problem->scaled_norm(problem, change) > SAME_SOLUTION * problem->overview(problem)->newton_tolerance;
    problem->free_vector(problem, change);
    problem->free_vector(problem, before);
    return *has_moved ? BRIO_SUCCESS : problem->reject(problem);
}

/* Puts the state at the points back to the initial one, so that the load is applied once, and not once on
 * each mesh. The unknowns stay, as the first guess. */
static brio_result forget_history(brio_discrete *problem)
{
    if (!problem->overview(problem)->has_point_state)
        return BRIO_SUCCESS;
    brio_vector *guess = problem->new_vector(problem, BRIO_UNKNOWNS);
    problem->get(problem, 0, guess);
    const brio_result result = problem->start(problem, 1);
    problem->set(problem, guess);
    problem->free_vector(problem, guess);
    return result;
}

static brio_result run(void *self, brio_discrete *problem)
{
    (void)self;
    const int most = problem->overview(problem)->adaptations;
    double adaptations = 0;
    bool is_new = true;
    const bool is_restart = problem->variable(problem, "steps-taken", &adaptations);
    BRIO_TRY(is_restart ? solve_again(problem, &is_new) : solve(problem));
    if (is_new) {
        adaptations = 0;
        BRIO_TRY(problem->accept(problem, most == 0));
    }
    while (adaptations < most) {
        bool changed = false;
        BRIO_TRY(problem->adapt(problem, &changed));
        if (!changed)
            break;
        BRIO_TRY(forget_history(problem));
        BRIO_TRY(solve(problem));
        adaptations++;
        BRIO_TRY(problem->accept(problem, adaptations == most));
    }
    if (!problem->has_changed(problem, NULL))
        return BRIO_SUCCESS;
    BRIO_TRY(solve(problem)); /* a change too slight to have moved the solution counts all the same */
    return problem->accept(problem, true);
}

static void declare(brio_context *context, brio_declaration *declaration)
{
    (void)context;
    declaration->starts = true;
}

static const brio_study functions = {.size = sizeof functions, .declare = declare, .run = run};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_STUDY,
    .name = "steady",
    .summary = "One solve with no time derivatives, and one more after each adaptation",
    .functions = &functions,
};

BRIO_PLUGIN(&component);
