/* A study that makes the mistake that its option names, looks at no result, and says that it has succeeded.
 */
#include <brio/study.h>

#include <string.h>

static const brio_option options[] = {{"mistake", BRIO_OPTION_TEXT, NULL, "Which to make"}, {0}};

static void declare(brio_context *context, brio_declaration *declaration)
{
    if (brio_option_text(context, "mistake"))
        declaration->time = BRIO_RATES;
    declaration->vary(declaration, "mistake", "a");
    declaration->vary(declaration, "mistake", NULL);
    declaration->add_column(declaration, NULL);
}

static brio_result adapt_in_border(void *data, double *g, brio_vector *const *gradients)
{
    (void)gradients;
    brio_discrete *problem = data;
    *g = 0;
    problem->adapt(problem, NULL);
    return BRIO_SUCCESS;
}

/* Does the statements if `mistake` is this one. */
#define MISTAKE(name, ...)                                                                                   \
    if (strcmp(mistake, name) == 0) {                                                                        \
        __VA_ARGS__;                                                                                         \
    }

static void misuse_vectors(brio_discrete *problem, const char *mistake, brio_vector *u, brio_vector *all)
{
    MISTAKE("axpby", problem->axpby(problem, 1, u, 1, all))
    MISTAKE("dot", problem->dot(problem, all, u))
    MISTAKE("scaled_norm", problem->scaled_norm(problem, all))
    MISTAKE("copy", problem->copy(problem, u, NULL))
    MISTAKE("get", problem->get(problem, 1, u))
    MISTAKE("keep", problem->keep(problem, NULL))
    MISTAKE("set", problem->free_vector(problem, u); problem->set(problem, u))
    MISTAKE("free_vector", problem->free_vector(problem, u); problem->free_vector(problem, u))
    MISTAKE("residual", problem->residual(problem, all))
    MISTAKE("gradient", problem->gradient(problem, "a", all))
    MISTAKE("parameter_derivative", problem->parameter_derivative(problem, "a", 1, all))
    MISTAKE("set_rate", problem->set_rate(problem, 1, 1, u))
}

static void misuse_solvers(brio_discrete *problem, const char *mistake, brio_vector *u)
{
    brio_jacobian *matrix = NULL;
    problem->jacobian(problem, 0, &matrix);
    brio_border border = {sizeof border, 1, (const char *[]){"a"}, (const double[]){1}, NULL, problem};
    MISTAKE("multiply", problem->adapt(problem, NULL); problem->multiply(problem, matrix, u, u))
    MISTAKE("factor", problem->free_jacobian(problem, matrix); problem->factor(problem, matrix))
    MISTAKE("solve", problem->factor(problem, matrix); problem->adapt(problem, NULL);
            problem->solve(problem, u, u))
    MISTAKE("newton", problem->newton(problem, &border))
    MISTAKE("adapt", border.evaluate = adapt_in_border; problem->newton(problem, &border))
}

static brio_result run(void *self, brio_discrete *problem)
{
    const char *mistake = brio_option_text(self, "mistake");
    brio_vector *u = problem->new_vector(problem, BRIO_UNKNOWNS);
    brio_vector *all = problem->new_vector(problem, BRIO_ALL_DOFS);
    double number = 0;
    misuse_vectors(problem, mistake, u, all);
    misuse_solvers(problem, mistake, u);
    MISTAKE("value", problem->value(problem, NULL, &number))
    MISTAKE("add_result", problem->add_result(problem, NULL, 0))
    MISTAKE("variable", problem->variable(problem, "number", NULL))
    MISTAKE("begin_step", problem->begin_step(problem, 1, 1))
    MISTAKE("step_error", problem->step_error(problem, all))
    MISTAKE("get_rate", problem->get_rate(problem, 1, 1, all))
    MISTAKE("set_time", problem->set_time(problem, 1))

    /* These are no misuse, but must not reach the results or the next study. */
    MISTAKE("leave-state", problem->set(problem, u); problem->value(problem, "middle", &number))
    MISTAKE("leave-rate", problem->set_rate(problem, 1, 100, all))
    return BRIO_SUCCESS;
}

static const brio_study functions = {.size = sizeof functions, .declare = declare, .run = run};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_STUDY,
    .name = "misuse",
    .summary = "Misuses the table",
    .options = options,
    .functions = &functions,
};

BRIO_PLUGIN(&component);
