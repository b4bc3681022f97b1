/* A parameter study through Brio's C API: the lower branch of Bratu's problem, and where it ends.
 *
 * The exact branch is lambda = 8 (s / cosh s)^2, with u = 2 log cosh s in the middle. */
#include <brio/brio.h>

#include <math.h>
#include <stdio.h>

/* Each solve starts from the last solution. */
static brio_result solve_at(brio_problem *problem, double lambda)
{
    const brio_result result = brio_problem_set_number(problem, "lambda", lambda);
    return result == BRIO_SUCCESS ? brio_problem_solve(problem) : result;
}

static brio_result print_branch(brio_problem *problem)
{
    printf("%-8s %-14s %s\n", "lambda", "middle", "exact");
    for (int i = 1; i <= 10; i++) {
        const double s = i / 10.0;
        const double lambda = 8 * pow(s / cosh(s), 2);
        double middle = 0;
        brio_result result = solve_at(problem, lambda);
        if (result == BRIO_SUCCESS)
            result = brio_problem_value(problem, "middle", &middle);
        if (result != BRIO_SUCCESS)
            return result;
        printf("%8.6f %.12f %.12f\n", lambda, middle, 2 * log(cosh(s)));
    }
    return BRIO_SUCCESS;
}

/* Past the fold there is no solution. A solve that fails leaves the last one in place, so bisect. */
static brio_result print_fold(brio_problem *problem)
{
    double solved = 3;
    double failed = 4;
    while (failed - solved > 1e-7) {
        const double lambda = (solved + failed) / 2;
        const brio_result result = solve_at(problem, lambda);
        if (result == BRIO_SUCCESS)
            solved = lambda;
        else if (result == BRIO_SOLVE_FAILED)
            failed = lambda;
        else
            return result;
    }
    printf("fold %.7f\n", solved);
    return BRIO_SUCCESS;
}

int main(void)
{
    brio_problem *problem = brio_problem_new();
    brio_result result = brio_problem_load(problem, "bratu.ini");
    if (result == BRIO_SUCCESS)
        result = print_branch(problem);
    if (result == BRIO_SUCCESS)
        result = print_fold(problem);
    if (result != BRIO_SUCCESS)
        (void)fprintf(stderr, "study: %s\n", brio_problem_message(problem));
    brio_problem_free(problem);
    return result != BRIO_SUCCESS;
}
