/* A study that finds how a formula changes with a parameter, at the solution that it is given.
 *
 * F(u, p) = 0 gives J du/dp = -dF/dp, and so df/dp = (df/du) du/dp for a formula f(u). */
#include <brio/study.h>

static const brio_option options[] = {
    {"parameter", BRIO_OPTION_TEXT, NULL, "The parameter p"},
    {"of", BRIO_OPTION_TEXT, NULL, "A formula f in the quantities and the unknowns, and not in p"},
    {0},
};

/* It does not declare that it starts the run, so a steady solve comes first. */
static void declare(brio_context *context, brio_declaration *declaration)
{
    const char *parameter = brio_option_text(context, "parameter");
    if (parameter)
        declaration->vary(declaration, "parameter", parameter);
    declaration->use_formula(declaration, "of", true);
}

/* This component has no `create`, so `self` is its context. */
static brio_result run(void *self, brio_discrete *problem)
{
    brio_vector *response = problem->new_vector(problem, BRIO_UNKNOWNS);
    brio_vector *gradient = problem->new_vector(problem, BRIO_UNKNOWNS);
    BRIO_TRY(problem->parameter_derivative(problem, brio_option_text(self, "parameter"), 1, response));
    BRIO_TRY(problem->factor(problem, NULL));
    BRIO_TRY(problem->solve(problem, response, response));
    BRIO_TRY(problem->gradient(problem, brio_option_text(self, "of"), gradient));
    return problem->add_result(problem, "sensitivity", -problem->dot(problem, gradient, response));
}

static const brio_study functions = {.size = sizeof functions, .declare = declare, .run = run};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_STUDY,
    .name = "@NAME@",
    .summary = "The derivative of a formula by a parameter",
    .options = options,
    .functions = &functions,
};

BRIO_PLUGIN(&component);
