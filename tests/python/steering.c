/* What Python does to a march, from C. The rod of rod.ini cools from sin(pi x). */
#include <brio/brio.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    brio_problem *problem;
    int refusals;
} Steering;

static void check(brio_problem *problem, brio_result result)
{
    if (result == BRIO_SUCCESS)
        return;
    (void)fprintf(stderr, "%s\n", brio_problem_message(problem));
    exit(EXIT_FAILURE);
}

static void run_from_a_sine(brio_problem *problem)
{
    brio_nodes nodes;
    double values[65];
    check(problem, brio_problem_reset(problem));
    check(problem, brio_problem_field(problem, "u", &nodes));
    for (int node = 0; node < 65; node++)
        values[node] = sin(acos(-1) * nodes.points[node]);
    check(problem, brio_problem_set_field(problem, "u", 65, values));
    check(problem, brio_problem_run(problem));
}

static double middle_of(brio_problem *problem)
{
    brio_rows values;
    check(problem, brio_problem_evaluate(problem, "u", &(brio_rows){1, 1, (double[]){0.5}}, &values));
    return values.numbers[0];
}

static bool halve_midway(void *data)
{
    Steering *steering = data;
    brio_problem *problem = steering->problem;
    brio_rows trace;
    brio_problem_trace(problem, &trace);
    if (trace.count != 51)
        return true;
    check(problem, brio_problem_set_number(problem, "k", 0.5));
    steering->refusals += brio_problem_set_number(problem, "L", 2) == BRIO_BAD_INPUT;
    steering->refusals += brio_problem_run(problem) == BRIO_BAD_INPUT;
    steering->refusals += brio_problem_load(problem, "rod.ini") == BRIO_BAD_INPUT;
    return true;
}

int main(void)
{
    brio_problem *problem = brio_problem_new();
    check(problem, brio_problem_load(problem, "rod.ini"));
    check(problem, brio_problem_vary(problem, "k", true));
    run_from_a_sine(problem);
    double slope = 0;
    check(problem, brio_problem_gradient(problem, "total", "k", &slope));
    printf("middle = %g\nslope = %g\n", middle_of(problem), slope);

    Steering steering = {problem, 0};
    brio_problem_watch(problem, halve_midway, &steering);
    run_from_a_sine(problem);
    brio_rows trace;
    brio_problem_trace(problem, &trace);
    printf("steered = %g\nrows = %lld\nrefusals = %d\n", middle_of(problem), trace.count, steering.refusals);
    brio_problem_free(problem);
    return 0;
}
