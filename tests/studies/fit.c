/* Finds the two parameters at which two formulas vanish, by Newton's method with a border. Then it finds
 * the derivative of the first formula by the first parameter in two ways. */
#include <brio/study.h>

static const double DELTA = 1e-6;
static const char *const parameter_keys[] = {"first-parameter", "second-parameter"};
static const char *const formula_keys[] = {"first-zero", "second-zero"};

static const brio_option options[] = {
    {"first-parameter", BRIO_OPTION_TEXT, NULL, "A parameter to find"},
    {"second-parameter", BRIO_OPTION_TEXT, NULL, "Another"},
    {"first-zero", BRIO_OPTION_TEXT, NULL, "A formula in the quantities that must vanish"},
    {"second-zero", BRIO_OPTION_TEXT, NULL, "Another, which may use the parameters too"},
    {0},
};

typedef struct {
    brio_discrete *problem;
    const char *parameters[2];
    const char *formulas[2];
} Fit;

static void declare(brio_context *context, brio_declaration *declaration)
{
    for (int j = 0; j < 2; j++) {
        const char *parameter = brio_option_text(context, parameter_keys[j]);
        declaration->vary(declaration, parameter_keys[j], parameter);
        declaration->add_column(declaration, parameter);
        declaration->use_formula(declaration, formula_keys[j], true);
    }
}

static brio_result evaluate(void *data, double *g, brio_vector *const *gradients)
{
    const Fit *fit = data;
    for (int j = 0; j < 2; j++) {
        BRIO_TRY(fit->problem->value(fit->problem, fit->formulas[j], &g[j]));
        if (gradients)
            BRIO_TRY(fit->problem->gradient(fit->problem, fit->formulas[j], gradients[j]));
    }
    return BRIO_SUCCESS;
}

/* dg/dp = g_u du/dp, where J du/dp = -dF/dp. */
static brio_result differentiate(const Fit *fit, brio_vector *response)
{
    brio_discrete *problem = fit->problem;
    brio_vector *gradient = problem->new_vector(problem, BRIO_UNKNOWNS);
    BRIO_TRY(problem->parameter_derivative(problem, fit->parameters[0], 1, response));
    BRIO_TRY(problem->factor(problem, NULL));
    BRIO_TRY(problem->solve(problem, response, response));
    BRIO_TRY(problem->gradient(problem, fit->formulas[0], gradient));
    return problem->add_result(problem, "slope", -problem->dot(problem, gradient, response));
}

/* Moves by DELTA along the tangent, which should leave next to nothing for Newton's method to do. */
static brio_result take_difference(const Fit *fit, brio_vector *response)
{
    brio_discrete *problem = fit->problem;
    brio_vector *work = problem->new_vector(problem, BRIO_UNKNOWNS);
    double number = 0;
    problem->get(problem, 0, work);
    problem->axpby(problem, -DELTA, response, 1, work);
    problem->set(problem, work);
    BRIO_TRY(problem->value(problem, fit->parameters[0], &number));
    BRIO_TRY(problem->set_parameter(problem, fit->parameters[0], number + DELTA));
    BRIO_TRY(problem->residual(problem, work));
    BRIO_TRY(problem->solve(problem, work, work));
    BRIO_TRY(problem->add_result(problem, "miss", problem->scaled_norm(problem, work)));
    BRIO_TRY(problem->value(problem, fit->formulas[0], &number));
    return problem->add_result(problem, "difference", number / DELTA);
}

static brio_result run(void *self, brio_discrete *problem)
{
    Fit fit = {.problem = problem};
    for (int j = 0; j < 2; j++) {
        fit.parameters[j] = brio_option_text(self, parameter_keys[j]);
        fit.formulas[j] = brio_option_text(self, formula_keys[j]);
    }
    double is_found = 1;
    if (!problem->variable(problem, "is-found", &is_found) || problem->has_changed(problem, NULL)) {
        const brio_border border = {sizeof border, 2, fit.parameters, (const double[]){1, 1}, evaluate, &fit};
        BRIO_TRY(problem->newton(problem, &border));
        BRIO_TRY(problem->accept(problem, true));
    }
    brio_vector *response = problem->new_vector(problem, BRIO_UNKNOWNS);
    BRIO_TRY(differentiate(&fit, response));
    BRIO_TRY(take_difference(&fit, response));
    return problem->reject(problem);
}

static const brio_study functions = {.size = sizeof functions, .declare = declare, .run = run};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_STUDY,
    .name = "fit",
    .summary = "Two parameters at which two formulas vanish",
    .options = options,
    .functions = &functions,
};

BRIO_PLUGIN(&component);
