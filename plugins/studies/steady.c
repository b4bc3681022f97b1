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

static brio_result run(void *self, brio_discrete *problem)
{
    (void)self;
    const int most = problem->overview(problem)->adaptations;
    double adaptations = 0;
    if (!problem->variable(problem, "steps-taken", &adaptations)) {
        BRIO_TRY(solve(problem));
        BRIO_TRY(problem->accept(problem, most == 0));
    }
    while (adaptations < most) {
        bool changed = false;
        BRIO_TRY(problem->adapt(problem, &changed));
        if (!changed)
            break;
        BRIO_TRY(solve(problem));
        adaptations++;
        BRIO_TRY(problem->accept(problem, adaptations == most));
    }
    return BRIO_SUCCESS;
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
