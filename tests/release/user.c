/* A user of the installed library: runs the problem file argv[1] and prints the formula argv[2]. */
#include <brio/brio.h>

#include <stdio.h>

int main(int count, char **arguments)
{
    brio_problem *problem = brio_problem_new();
    double value = 0;
    const bool solved = count == 3 && brio_problem_load(problem, arguments[1]) == BRIO_SUCCESS &&
                        brio_problem_run(problem) == BRIO_SUCCESS &&
                        brio_problem_value(problem, arguments[2], &value) == BRIO_SUCCESS;
    if (solved)
        printf("%.15g\n", value);
    else
        (void)fprintf(stderr, "%s\n", brio_problem_message(problem));
    brio_problem_free(problem);
    return !solved;
}
